package library

import (
	"embed"
	"regexp"
	"slices"
	"strings"
)

// Each file of the palette holds its imports and one class, and is the only place that describes it.
// A component's comment opens with "Title: Summary", and that of a parameter reads "Help Default: value".
//
//go:embed palette/*.poosl
var paletteFiles embed.FS

// A Component is a process class that can be copied into a model.
type Component struct {
	Class, Title, Group, Summary string

	Imports     []string     // names for importlib
	Definitions []Definition // what it needs first, and its own class last
	Parameters  []Parameter
}

// A Definition is the POOSL text of one class, with its comment. The text ends in a newline.
// Components that need the same class have the same Definition of it.
type Definition struct{ Name, Text string }

// A Parameter belongs to a [Component] or a [Distribution]. Its default is POOSL text.
type Parameter struct{ Name, Default, Help string }

var paletteGroups = []struct {
	name    string
	classes []string
}{
	{"Basics", []string{"Source", "Buffer", "Server", "Sink"}},
	{"More sources", []string{"GeneralSource", "PeriodicSource", "BurstySource", "TraceSource"}},
	{"Processors", []string{"Processor", "SharedProcessor"}},
	{"Communication", []string{"Delay", "LossyLink", "Bus"}},
	{"Routing", []string{"RandomRouter", "RoundRobinRouter", "ShortestQueue", "PriorityRouter", "Fork", "Join"}},
}

var (
	importLine    = regexp.MustCompile(`(?m)^import "(\w+)\.poosl"\n`)
	importlibLine = regexp.MustCompile(`(?m)^importlib "(.+)"\n`)
	headingLine   = regexp.MustCompile(`^// ([^:\n]+): (.+)\n`)
	parameterLine = regexp.MustCompile(`(?m)^\t// (.+) Default: (.+)\n\t(\w+) : `)
)

// Palette lists the components, group by group, in the order that a newcomer should meet them.
func Palette() []Component {
	var palette []Component
	for _, group := range paletteGroups {
		for _, class := range group.classes {
			palette = append(palette, readComponent(class, group.name))
		}
	}
	return palette
}

func readComponent(class, group string) Component {
	c := Component{Class: class, Group: group}
	c.define(class)
	slices.Sort(c.Imports)
	c.Imports = slices.Compact(c.Imports)

	text := c.Definitions[len(c.Definitions)-1].Text
	heading := headingLine.FindStringSubmatch(text)
	c.Title, c.Summary = heading[1], heading[2]
	for _, match := range parameterLine.FindAllStringSubmatch(text, -1) {
		c.Parameters = append(c.Parameters, Parameter{Name: match[3], Default: match[2], Help: match[1]})
	}
	return c
}

// define adds a class, after those that its file imports.
func (c *Component) define(class string) {
	if slices.ContainsFunc(c.Definitions, func(d Definition) bool { return d.Name == class }) {
		return
	}
	content, err := paletteFiles.ReadFile("palette/" + class + ".poosl")
	if err != nil {
		panic(err) // the names are fixed when the program is built, and a test reads them all
	}
	text := strings.ReplaceAll(string(content), "\r\n", "\n") // as a checkout on Windows may have them
	for _, match := range importLine.FindAllStringSubmatch(text, -1) {
		c.define(match[1])
	}
	for _, match := range importlibLine.FindAllStringSubmatch(text, -1) {
		c.Imports = append(c.Imports, match[1])
	}
	text = importlibLine.ReplaceAllString(importLine.ReplaceAllString(text, ""), "")
	c.Definitions = append(c.Definitions, Definition{Name: class, Text: strings.TrimLeft(text, "\n")})
}
