package report

import (
	"bytes"
	"fmt"
	"html/template"
	"image"
	"regexp"
	"strconv"
	"strings"

	"sojourn/assets/colors"
	"sojourn/plots"
)

const (
	mostPlots     = 24
	mostPlotBytes = 4 << 20 // no plot is added once there are this many
)

// A picture is one SVG, or one for each theme.
type picture struct {
	Title       string
	Light, Dark template.HTML
	IsSmall     bool // two go side by side
}

var svgRoot = regexp.MustCompile(`(?s)^.*?<svg [^>]*viewBox="(-?[0-9]+ -?[0-9]+ ([0-9]+) [0-9]+)"[^>]*>`)

// inline gives one of our SVG files the root that a page needs: no XML prologue, and a size that can shrink but stays legible.
// Neither of their writers gives an element an id, so pictures cannot clash.
func inline(svg []byte, class, title string) (template.HTML, error) {
	root := svgRoot.FindSubmatch(svg)
	if root == nil {
		return "", fmt.Errorf("the picture %q has no size", title)
	}
	width, _ := strconv.Atoi(string(root[2])) // the pattern has only digits
	return template.HTML(fmt.Sprintf(`<svg class="%s" role="img" aria-label="%s" viewBox="%s" style="--width:%dpx">%s`,
		class, template.HTMLEscapeString(title), root[1], width, bytes.TrimSpace(svg[len(root[0]):]))), nil
}

func (v *view) hasRoomForPlot() bool { return len(v.Plots) < mostPlots && v.plotBytes < mostPlotBytes }

// addPlot adds a figure, unless it has nothing to show.
func (v *view) addPlot(title string, f plots.Figure, isSmall bool) (err error) {
	if f.Missing() != "" {
		return nil
	}
	p, size := picture{Title: clip(title, longestName), IsSmall: isSmall}, image.Pt(900, 440)
	if isSmall {
		size = image.Pt(460, 320)
	}
	draw := func(class string, palette plots.Palette) (template.HTML, error) {
		var svg bytes.Buffer
		if err := f.Write(&svg, "svg", palette, size); err != nil {
			return "", err
		}
		v.plotBytes += svg.Len()
		return inline(svg.Bytes(), class, p.Title)
	}
	if p.Light, err = draw("light", plots.Light()); err != nil {
		return err
	}
	p.Dark, err = draw("dark", plots.Dark())
	v.Plots = append(v.Plots, p)
	return err
}

// darkDiagrams returns the rules that give a diagram, which is written in the light colours, the dark ones.
func darkDiagrams() string {
	var rules strings.Builder
	rules.WriteString("@media screen and (prefers-color-scheme: dark) {\n")
	for _, name := range []colors.Name{
		colors.Paper, colors.Grid, colors.Ink, colors.Text, colors.Muted, colors.Process, colors.Cluster, colors.Data,
		colors.State, colors.Requirement, colors.Note, colors.Primary, colors.Success, colors.Warning, colors.Error,
	} {
		pair, _ := colors.Of(name)
		for _, property := range []string{"fill", "stroke"} {
			fmt.Fprintf(&rules, "  .diagram [%s=\"#%06x\"] { %[1]s: #%06[3]x }\n", property, pair[0]>>8, pair[1]>>8)
		}
	}
	return rules.String() + "}\n"
}
