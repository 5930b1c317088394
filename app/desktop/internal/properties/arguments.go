package properties

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/form"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/engine/syntax"
	"sojourn/library"
)

const otherDistribution = "An expression"

// expressionIcon is an equals sign between brackets.
var expressionIcon = theme.NewThemedResource(fyne.NewStaticResource("expression.svg", []byte(
	`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M1 3H4V4.2H2.2V11.8H4V13H1ZM12 3H15V13H12V11.8H13.8V4.2H12ZM5 6H11V7.2H5ZM5 8.8H11V10H5Z"/></svg>`)))

func (p *Panel) arguments(in *engine.Instance) {
	var component library.Component
	if i := slices.IndexFunc(p.palette, func(c library.Component) bool { return isCopyOf(c, in.Of) }); i >= 0 {
		component = p.palette[i]
	}
	if len(in.Of.Parameters) > 0 {
		p.heading("Parameters")
	}
	parameters, rest := listed(p, "argument", in.Of.Parameters)
	for _, parameter := range parameters {
		row := form.Row{
			Key: "argument/" + parameter.Name, Kind: form.Text, Label: parameter.Name, Placeholder: parameter.Type,
			Value: p.argumentText(in, parameter.Name),
			Apply: func(text string) error { return p.setArgument(in.Name, parameter, text) },
		}
		if i := slices.IndexFunc(component.Parameters, func(c library.Parameter) bool { return c.Name == parameter.Name }); i >= 0 {
			row.Help = component.Parameters[i].Help
		}
		switch parameter.Type {
		case "Boolean":
			p.boolean(row)
		case "Distribution":
			p.distribution(row)
		default:
			p.add(row)
		}
	}
	rest()
}

// isCopyOf reports whether a class came from a component, though it may have been renamed or extended since.
// Its name would not tell: many models have a Server of their own.
func isCopyOf(c library.Component, class *engine.Class) bool {
	for _, parameter := range c.Parameters {
		if !slices.ContainsFunc(class.Parameters, func(p engine.Parameter) bool { return p.Name == parameter.Name }) {
			return false
		}
	}
	return class.Name == c.Class || len(c.Parameters) > 2 && len(c.Parameters) == len(class.Parameters)
}

// argumentText returns a value as it is written, but on one line.
func (p *Panel) argumentText(in *engine.Instance, parameter string) string {
	declared := p.in.Decl.Instances[slices.IndexFunc(p.in.Instances, func(other engine.Instance) bool { return other.Name == in.Name })]
	for _, argument := range declared.Arguments {
		if argument.Name.Name == parameter {
			return lineBreak.ReplaceAllString(p.in.Source.Slice(argument.Value.Extent()), " ")
		}
	}
	return ""
}

var (
	lineBreak   = regexp.MustCompile(`\s*[\r\n]\s*`)
	wholeNumber = regexp.MustCompile(`^[-+]?\d+$`)
	fraction    = regexp.MustCompile(`^(\d+)\s*/\s*(\d+)$`)
	bareDecimal = regexp.MustCompile(`^\.\d+$`)
)

// asReal rewrites the numbers that a person means as Reals but POOSL would not take as such.
func asReal(text string) string {
	switch {
	case wholeNumber.MatchString(text):
		return text + ".0"
	case bareDecimal.MatchString(text):
		return "0" + text
	}
	return fraction.ReplaceAllString(text, "$1.0 / $2.0")
}

func (p *Panel) setArgument(instance string, parameter engine.Parameter, text string) error {
	text = strings.TrimSpace(text)
	switch parameter.Type {
	case "Real":
		text = asReal(text)
	case "String":
		if p.isPlainWords(text) {
			text = syntax.Quote(text)
		}
	}
	return p.inCluster(func(c *edit.Cluster) error { return c.SetArgument(instance, parameter.Name, text) })
}

// isPlainWords reports whether text can only be meant as the contents of a String, as a file's name is.
func (p *Panel) isPlainWords(text string) bool {
	first, _, _ := strings.Cut(text, " ")
	return text != "nil" && !strings.ContainsAny(text, `"($`) &&
		!slices.ContainsFunc(p.in.Decl.Parameters, func(v syntax.Variable) bool { return v.Name.Name == first })
}

func (p *Panel) boolean(row form.Row) {
	if (row.Value == "true" || row.Value == "false") && !p.written[row.Key] {
		row.Kind = form.Check
		row.Extra = form.Extra{Icon: expressionIcon, Do: func() error {
			p.written[row.Key] = true
			return nil
		}}
	}
	p.add(row)
}

// distribution shows a list of kinds over the fields of the chosen kind, or over one for any expression.
func (p *Panel) distribution(expression form.Row) {
	kind, values, known := library.ParseDistribution(expression.Value)
	known = known && !p.written[expression.Key]
	kinds := library.Distributions()
	list := form.Row{Key: expression.Key + "/kind", Kind: form.Choice, Label: expression.Label, Value: otherDistribution, Help: expression.Help}
	for _, k := range kinds {
		list.Options = append(list.Options, k.Title)
	}
	list.Options = append(list.Options, otherDistribution)
	list.Apply = func(title string) error {
		i := slices.Index(list.Options, title)
		if p.written[expression.Key] = i == len(kinds); i == len(kinds) {
			return nil
		}
		if kinds[i].Title == kind.Title { // back from the expression, which has the values still
			return nil
		}
		var defaults []string
		for _, parameter := range kinds[i].Parameters {
			defaults = append(defaults, parameter.Default)
		}
		return expression.Apply(kinds[i].Expression(defaults))
	}
	if !known {
		p.add(list)
		p.add(form.Row{Key: expression.Key, Kind: form.Text, Value: expression.Value, Placeholder: expression.Placeholder, Indented: true, Apply: expression.Apply})
		return
	}

	list.Value = kind.Title
	p.add(list)
	for i, parameter := range kind.Parameters {
		p.add(form.Row{
			Key: expression.Key + "/" + parameter.Name, Kind: form.Text, Label: parameter.Name, Value: values[i], Help: parameter.Help, Indented: true,
			Apply: func(text string) error {
				changed := slices.Clone(values)
				changed[i] = cmp.Or(strings.TrimSpace(text), parameter.Default)
				if constant, ok := syntax.ParseConstant(parameter.Default); ok && constant.Kind == syntax.RealConstant {
					changed[i] = asReal(changed[i])
				}
				return expression.Apply(kind.Expression(changed))
			},
		})
	}
}
