package engine

import (
	"fmt"
	"math/big"
	"os"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

// A Setting gives a value to Instance.Parameter (a dotted path into clusters), to a parameter
// of the system, or to a ${NAME} constant. In a path, Stage[2] is one copy of a multiple and Stage is all of them;
// the path with more indices wins. The value is a POOSL literal; for a parameter it may also be
// any number if that is declared Real, and bare text if it is declared String.
// Instance.Parameter.2 is the second number inside the expression that the model gives to that parameter.
// In a TOML model it gives a number, or arithmetic, to one of the parameters.
type Setting struct{ Name, Value string }

// literalClasses take nothing but a literal of their own kind, or nil.
var literalClasses = []string{"Integer", "Real", "Float", "Boolean", "Char"}

// ParseSetting reads NAME=VALUE.
func ParseSetting(text string) (Setting, error) {
	name, value, ok := strings.Cut(text, "=")
	if name = strings.TrimSpace(name); !ok || name == "" {
		return Setting{}, fmt.Errorf("write %q as NAME=VALUE%s", text, pasted.Advice(text))
	}
	return Setting{name, strings.TrimSpace(value)}, nil
}

func (m *Model) applySettings(settings []Setting, forSystem bool, o *sim.Options) error {
	program, settings := m.program(), slices.Concat(m.preset, settings)
	o.Parameters = make(map[string]syntax.Constant)
	given := make(map[string]string)
	for _, s := range settings {
		s.Value = strings.TrimSpace(s.Value)
		target, parameter, isParameter := findParameter(program.System, s.Name)
		if !isParameter && !isConstant(program, s.Name) {
			return m.unknownSetting(s.Name)
		}
		if given[s.Name] = s.Value; isParameter {
			value, err := overrideValue(target, parameter.Type.Name, s.Value)
			if err != nil {
				return fmt.Errorf("cannot set %s: %w", s.Name, pasted.Blame(err, s.Value))
			}
			if target.Value = value; len(target.Path) == 0 {
				o.Parameters[s.Name] = value
			} else {
				o.Overrides = append(o.Overrides, target)
			}
		}
	}
	slices.SortStableFunc(o.Overrides, func(a, b *sim.Override) int { return strings.Count(a.Name, "[") - strings.Count(b.Name, "[") })
	for _, c := range program.Constants {
		value, err := constantValue(c, given)
		if err != nil {
			return err
		}
		o.Constants = append(o.Constants, value)
	}
	if !forSystem {
		return nil
	}
	for _, parameter := range program.System.Decl.Parameters {
		name := parameter.Name
		if _, ok := o.Parameters[name.Name]; !ok {
			return syntax.Problem{
				Place:   program.System.Source.At(name.Span),
				Message: fmt.Sprintf("the system's parameter %s has no value: give it one with --set %[1]s=VALUE", name.Name),
			}
		}
	}
	return nil
}

func isConstant(program *compile.Program, name string) bool {
	return slices.ContainsFunc(program.Constants, func(c compile.Constant) bool { return c.Name == name })
}

func (m *Model) unknownSetting(name string) error {
	if whole, _, ok := cutNumber(name); ok {
		if target, _, ok := findParameter(m.program().System, whole); ok && target.Number == 0 {
			if count := len(numbersOf(m.program().System, target)); count > 0 {
				return fmt.Errorf("cannot set %s: the numbers inside %s count from 1 to %d", name, whole, count)
			}
			return fmt.Errorf("cannot set %s: %s is no expression with numbers inside; set it as a whole", name, whole)
		}
	}
	return fmt.Errorf("cannot set %s: the model has no such parameter or constant%s", name, spell.Suggest(name, m.settableNames))
}

func constantValue(c compile.Constant, given map[string]string) (syntax.Constant, error) {
	text, ok := given[c.Name]
	if !ok {
		text, ok = os.LookupEnv(c.Name)
	}
	problem := syntax.Problem{Place: c.Uses[0]}
	value, isLiteral := syntax.ParseConstant(strings.TrimSpace(text))
	switch {
	case !ok:
		problem.Message = fmt.Sprintf("${%s} has no value: set it in the environment, or with --set %[1]s=VALUE", c.Name)
	case !isLiteral:
		problem.Message = fmt.Sprintf(`${%s} must be a literal such as 3, 2.5, true or "text" with its quotes, but it is %s%s`, c.Name, text, pasted.Advice(text))
	default:
		return value, nil
	}
	return value, problem
}

// overrideValue is like parameterValue, but a number inside an argument can only give way to one of its kind.
func overrideValue(target *sim.Override, class, text string) (syntax.Constant, error) {
	value, err := parameterValue(class, text)
	if target.Number > 0 && (err != nil || value.Kind == syntax.NilConstant) {
		return value, fmt.Errorf("the number in the model is of class %s, and %q is not one", class, text)
	}
	return value, err
}

// parameterValue reads a value for a parameter of the declared class. Numbers do not mix in POOSL,
// so one of another kind is converted where that is exact, and refused where it is not.
func parameterValue(class, text string) (syntax.Constant, error) {
	value, isLiteral := syntax.ParseConstant(text)
	number, _, err := big.ParseFloat(text, 10, 53, big.ToNearestEven)
	isNumber := err == nil && !number.IsInf() && number.MantExp(nil) < 1024
	switch first, _ := pasted.First(text); {
	case first.IsQuote(): // as bare text it would keep its quotes
		return value, fmt.Errorf("it starts with %s", first.Remedy())
	case isLiteral && (value.Kind == syntax.NilConstant || value.Kind.String() == class):
		return value, nil
	case class == "String":
		return syntax.Constant{Kind: syntax.StringConstant, Text: text}, nil
	case isNumber && (class == "Real" || class == "Float"):
		value = syntax.Constant{Kind: syntax.RealConstant}
		if value.Number, _ = number.Float64(); class == "Float" {
			value.Kind = syntax.FloatConstant
		}
		return value, nil
	case isNumber && class == "Integer" && number.IsInt():
		whole, _ := number.Int(nil)
		return syntax.Constant{Kind: syntax.IntegerConstant, Integer: whole}, nil
	case slices.Contains(literalClasses, class):
		return value, fmt.Errorf("it is declared %s, and %q is not one", class, text)
	case !isLiteral:
		return value, fmt.Errorf(`%q is not a literal such as 3, 2.5, true or "text"`, text)
	}
	return value, nil
}

// findParameter follows a path to a parameter, and returns an override that lacks only its value.
func findParameter(cluster *compile.Cluster, path string) (*sim.Override, syntax.Variable, bool) {
	if cluster == nil {
		return nil, syntax.Variable{}, false
	}
	if whole, number, ok := cutNumber(path); ok {
		return findNumber(cluster, path, whole, number)
	}
	override := &sim.Override{Name: path}
	names := strings.Split(path, ".")
	parameters := cluster.Decl.Parameters
	for _, name := range names[:len(names)-1] {
		hop, ok := findPart(cluster, name)
		if !ok {
			return nil, syntax.Variable{}, false
		}
		override.Path = append(override.Path, hop)
		parameters, cluster = cluster.Parts[hop.Part].Parameters(), cluster.Parts[hop.Part].Cluster
	}
	override.Parameter = slices.IndexFunc(parameters, func(v syntax.Variable) bool { return v.Name.Name == names[len(names)-1] })
	if override.Parameter < 0 {
		return nil, syntax.Variable{}, false
	}
	return override, parameters[override.Parameter], true
}

// cutNumber splits Server.Time.2 into Server.Time and 2.
func cutNumber(path string) (whole string, number int, ok bool) {
	dot := strings.LastIndexByte(path, '.')
	number, err := strconv.Atoi(path[dot+1:])
	return path[:max(dot, 0)], number, dot > 0 && err == nil && strconv.Itoa(number) == path[dot+1:]
}

// findNumber is findParameter for a number inside an argument, which counts as a parameter of the literal's class.
func findNumber(system *compile.Cluster, path, whole string, number int) (*sim.Override, syntax.Variable, bool) {
	override, parameter, ok := findParameter(system, whole)
	if !ok || override.Number > 0 {
		return nil, syntax.Variable{}, false
	}
	numbers := numbersOf(system, override)
	if number < 1 || number > len(numbers) {
		return nil, syntax.Variable{}, false
	}
	override.Name, override.Number, parameter.Type.Name = path, number, numbers[number-1].Value.Kind.String()
	return override, parameter, true
}

// numbersOf returns those inside the argument that an override leads to.
func numbersOf(cluster *compile.Cluster, target *sim.Override) []*syntax.Literal {
	var part *compile.Part
	for _, hop := range target.Path {
		part = &cluster.Parts[hop.Part]
		cluster = part.Cluster
	}
	if part == nil {
		return nil
	}
	return part.Numbers[target.Parameter]
}

// findPart reads Stage, Stage[2] or Grid[1,2].
func findPart(cluster *compile.Cluster, text string) (hop sim.Hop, ok bool) {
	if cluster == nil {
		return hop, false
	}
	name, indices, isIndexed := strings.Cut(text, "[")
	if hop.Part = slices.IndexFunc(cluster.Parts, func(part compile.Part) bool { return part.Name == name }); hop.Part < 0 {
		return hop, false
	}
	part := &cluster.Parts[hop.Part]
	if hop.Site = part.Site; !isIndexed {
		return hop, true
	}
	indices, ok = strings.CutSuffix(indices, "]")
	for _, number := range strings.Split(indices, ",") {
		index, err := strconv.Atoi(strings.TrimSpace(number))
		hop.Indices, ok = append(hop.Indices, index), ok && err == nil
	}
	return hop, ok && len(hop.Indices) == len(part.Counts)
}
