package report

import (
	"bytes"
	"errors"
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

// A picture is an SVG, perhaps with another for a narrow screen.
type picture struct {
	Title       string
	SVG, Narrow template.HTML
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
	p := picture{Title: clip(title, longestName), IsSmall: isSmall}
	draw := func(class string, size image.Point) (template.HTML, error) {
		var light, dark bytes.Buffer
		if err := errors.Join(f.Write(&light, "svg", plots.Light(), size), f.Write(&dark, "svg", plots.Dark(), size)); err != nil {
			return "", err
		}
		svg := inBothThemes(light.Bytes(), dark.Bytes())
		v.plotBytes += len(svg)
		return inline(svg, class, p.Title)
	}
	if isSmall {
		p.SVG, err = draw("plot", image.Pt(460, 320))
	} else if p.SVG, err = draw("plot wide", image.Pt(900, 440)); err == nil {
		p.Narrow, err = draw("plot narrow", image.Pt(440, 440))
	}
	v.Plots = append(v.Plots, p)
	return err
}

var paint = regexp.MustCompile(`(fill|stroke):(#[0-9A-Fa-f]{6})`)

// inBothThemes joins two drawings of a figure, which differ only in their colours. A text that looks like a colour is
// the same in both, and so is left alone. A browser that does not know light-dark keeps the light colour.
func inBothThemes(light, dark []byte) (both []byte) {
	places, darkPaints := paint.FindAllSubmatchIndex(light, -1), paint.FindAllSubmatch(dark, -1)
	if len(places) != len(darkPaints) {
		return light
	}
	from := 0
	for i, at := range places {
		property, colour, darkColour := light[at[2]:at[3]], light[at[4]:at[5]], darkPaints[i][2]
		if both, from = append(both, light[from:at[1]]...), at[1]; !bytes.Equal(colour, darkColour) {
			both = fmt.Appendf(both, ";%s:light-dark(%s,%s)", property, colour, darkColour)
		}
	}
	return append(both, light[from:]...)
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
