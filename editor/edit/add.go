package edit

import (
	"fmt"
	"image"
	"slices"
	"strings"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
	"sojourn/library"
)

// AddComponent adds an instance of a component of the palette, with the imports and the classes that the model lacks.
// A class that is there already is used if it has all that the component's has; else the copy gets another name.
func (c *Cluster) AddComponent(component library.Component, at image.Point) (instance string, err error) {
	k, err := c.openPinned()
	if err != nil {
		return "", err
	}
	var texts []string
	for _, definition := range component.Definitions {
		texts = append(texts, definition.Text)
	}
	from, err := rewrite.Parse(strings.Join(texts, "\n\n"))
	if err != nil {
		return "", fmt.Errorf("the component %s does not parse: %w", component.Class, err)
	}
	names := k.Adopt(k.file, k.decl().Span, from, component.Imports, draft.OffersAllOf)
	class, ok := k.Definitions()[draft.ClassName{Name: names.Of(draft.ClassName{Name: component.Class})}]
	if !ok {
		return "", fmt.Errorf("the component %s does not define its class", component.Class)
	}
	defaults := make(map[string]string)
	for _, p := range component.Parameters {
		defaults[p.Name] = draft.RenamedIn(p.Default, names)
	}
	return k.add(component.Class, class.Name, defaults, at)
}

// AddInstance adds an instance of a class of the model, with a value for each parameter that suits its type.
func (c *Cluster) AddInstance(class string, at image.Point) (string, error) {
	k, err := c.openPinned()
	if err != nil {
		return "", err
	}
	if k.Model.Class(class) == nil {
		return "", fmt.Errorf("there is no process or cluster class %s", class)
	}
	return k.add(class, class, nil, at)
}

// AddProcess adds a new process class that does nothing yet, and an instance of it.
func (c *Cluster) AddProcess(at image.Point) (string, error) {
	return c.addClass("Process", draft.ProcessText, at)
}

// AddCluster adds a new cluster class that is empty, and an instance of it.
func (c *Cluster) AddCluster(at image.Point) (string, error) {
	return c.addClass("Cluster", draft.ClusterText, at)
}

// addClass gives the class two ports, so that it can be connected at once.
func (c *Cluster) addClass(name string, write func(f *rewrite.File, name string, ports ...string) string, at image.Point) (string, error) {
	k, err := c.openPinned()
	if err != nil {
		return "", err
	}
	name = draft.Unique(name, func(n string) bool { return k.Model.Class(n) != nil || k.hasInstance(n) })
	k.file.Define(k.decl().Span, write(k.file, name, "In", "Out"))
	delete(k.Layout, name)
	return k.add(name, name, nil, at)
}

// add commits a new instance.
func (c cluster) add(name, class string, defaults map[string]string, at image.Point) (string, error) {
	if err := c.checkMayHold(class); err != nil {
		return "", err
	}
	var arguments []string
	for _, p := range c.parametersOf(class) {
		text := defaults[p.Name.Name]
		if text == "" {
			text = c.ValueFor(p.Type.Name)
		}
		x, err := draft.ParseValue(text)
		if err != nil {
			return "", fmt.Errorf("%s: %w", p.Name.Name, err)
		}
		c.ImportFor(c.file, x)
		arguments = append(arguments, p.Name.Name+" := "+text)
	}
	name = draft.Unique(name, c.hasInstance)
	c.file.Apply(c.instances().Append(fmt.Sprintf("%s : %s(%s)", name, class, strings.Join(arguments, ", ")))...)
	c.sheet().Boxes[name] = document.Box{X: at.X, Y: at.Y}
	if err := c.Commit("Add " + name); err != nil {
		return "", err
	}
	return name, nil
}

// parametersOf returns those of a class, the inherited ones first.
func (d *change) parametersOf(class string) (parameters []syntax.Variable) {
	for _, def := range d.Definitions().Lineage(draft.ClassName{Name: class}) {
		parameters = slices.Concat(def.Parameters(), parameters)
	}
	return parameters
}

func (c cluster) checkMayHold(classes ...string) error {
	all, seen := c.Definitions(), make(map[string]bool)
	var leadsHere func(class string) bool
	leadsHere = func(class string) bool {
		inside, ok := all[draft.ClassName{Name: class}].Node.(*syntax.ClusterClass)
		if !ok || seen[class] {
			return false
		}
		seen[class] = true
		return class == c.name || slices.ContainsFunc(inside.Instances, func(in *syntax.Instance) bool { return leadsHere(in.Class.Name) })
	}
	for _, class := range classes {
		if class == c.name {
			return fmt.Errorf("the cluster %s cannot contain itself", class)
		} else if leadsHere(class) {
			return fmt.Errorf("a cluster cannot contain itself, and %s contains %s", class, c.name)
		}
	}
	return nil
}
