package draft

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

// This file lets what the sidecar says about a thing follow it to a new name.

// ID names a class in the class diagram. That of a member or an arrow is words, among them the IDs of its classes.
func (c ClassName) ID() diagram.ID {
	if c.Data {
		return diagram.ID("data:" + c.Name)
	}
	return diagram.ID("class:" + c.Name)
}

// ClassSheet returns the name of the class diagram's sheet.
func ClassSheet() string { return document.SheetName(diagram.Subject{Kind: diagram.Classes}) }

// RenameClass renames a class wherever it is used, with its sheets, its notes and the lifelines that wait for it.
func (d *Draft) RenameClass(class ClassName, name string) error {
	f, err := d.Home(class)
	if err != nil {
		return err
	}
	all, renamed := d.Definitions(), ClassName{class.Data, name}
	if _, taken := all[renamed]; taken {
		return fmt.Errorf("there is already a class named %s", name)
	} else if class.Data && slices.Contains(extensible, class.Name) {
		return fmt.Errorf("this adds methods to the built-in class %s, so it must keep that name", class.Name)
	}
	if err := CheckName(name); err != nil {
		return err
	}
	if err := d.Rename(f, all[class].Ident(), name); err != nil {
		return err
	}
	sheet := d.Layout[ClassSheet()]
	d.Layout.RenameElement(ClassSheet(), string(class.ID()), string(renamed.ID()))
	for i, note := range sheet.Notes {
		padded := strings.ReplaceAll(" "+note.On+" ", " "+string(class.ID())+" ", " "+string(renamed.ID())+" ")
		sheet.Notes[i].On = strings.TrimSpace(padded)
	}
	if class.Data {
		return nil
	}
	d.DropSheets(name) // what a class of that name once left behind
	d.Layout.RenameClass(class.Name, name)
	for _, s := range d.Scenarios {
		for i := range s.Lifelines {
			if s.Lifelines[i].Class == class.Name {
				s.Lifelines[i].Class = name
			}
		}
	}
	return nil
}

// DropSheets removes the sheets of a process or cluster class, and those of its methods.
func (d *Draft) DropSheets(class string) {
	maps.DeleteFunc(d.Layout, func(name string, _ document.Sheet) bool {
		s, err := diagram.ParseSubject(name)
		owner, _, _ := strings.Cut(s.Name, ".")
		return name == class || err == nil && s.Kind != diagram.Sequence && owner == class
	})
}

// FollowInstance lets the notes on an instance and on its channels follow it, within a sheet.
func FollowInstance(on, old, name string) string {
	if on == "instance:"+old {
		return "instance:" + name
	} else if port, ok := strings.CutPrefix(on, "channel:"+old+"."); ok {
		return "channel:" + name + "." + port
	}
	return on
}

// FollowPort lets the box of a port, the notes on it and on its channels, and its probes follow it.
func (d *Draft) FollowPort(class, old, name string) {
	d.eachSubject(func(s *engine.Subject) {
		if at := d.ClassAt(s.Path); s.Port == old && (at == class && (at != "" || s.Path == "") || isAmong(at, d.Family(class))) {
			s.Port = name
		}
	})
	own := cmp.Or(class, document.SystemSheet)
	ports := d.Layout[own].Ports
	delete(ports, name) // what a port of that name once left behind
	if box, ok := ports[old]; ok {
		ports[name] = box
		delete(ports, old)
	}
	d.Layout.RenameElement(own, "port:"+old, "port:"+name)
	d.Layout.RenameElement(own, "channel:."+old, "channel:."+name)
	d.Layout.RenameElement(ClassSheet(), string(ClassName{Name: class}.ID())+" port "+old, string(ClassName{Name: class}.ID())+" port "+name)
	d.eachUser(class, func(_ *rewrite.File, c *syntax.ClusterClass, instances []*syntax.Instance) {
		for _, in := range instances {
			d.Layout.RenameElement(c.Name.Name, "channel:"+in.Name.Name+"."+old, "channel:"+in.Name.Name+"."+name)
		}
	})
}

// A Step is one instance in the path of a lifeline.
type Step struct {
	Instance string
	Index    string // with its brackets, or ""
}

func stepsOf(path string) (steps []Step) {
	for text := range strings.SplitSeq(path, ".") {
		instance, _, _ := strings.Cut(text, "[")
		steps = append(steps, Step{instance, text[len(instance):]})
	}
	return steps
}

// clustersOn returns the cluster that holds each step of a path, as far as the path exists, and the instance at its end.
func (d *Draft) clustersOn(steps []Step) (clusters []*engine.Cluster, last engine.Instance) {
	for inside := d.Model.System(); inside != nil && len(clusters) < len(steps); inside = last.Inside {
		last = InstanceAt(inside, engine.End{Instance: steps[len(clusters)].Instance})
		clusters = append(clusters, inside)
	}
	return clusters, last
}

// ClassAt returns the class of the instance that a lifeline stands for, or "".
func (d *Draft) ClassAt(path string) string {
	_, last := d.clustersOn(stepsOf(path))
	return last.Class
}

// MoveLifelines changes the paths of lifelines, probes and studies that lead through a cluster class, or through the system for "".
// Move gets the rest of a path from inside that cluster, which is never empty.
func (d *Draft) MoveLifelines(cluster string, move func(rest []Step) []Step) {
	moved := func(path *string) {
		steps := stepsOf(*path)
		clusters, _ := d.clustersOn(steps)
		if i := slices.IndexFunc(clusters, func(c *engine.Cluster) bool { return c.Class == cluster }); i >= 0 {
			var texts []string
			for _, step := range slices.Concat(steps[:i], move(steps[i:])) {
				texts = append(texts, step.Instance+step.Index)
			}
			*path = strings.Join(texts, ".")
		}
	}
	for _, s := range d.Scenarios {
		for i := range s.Lifelines {
			moved(&s.Lifelines[i].Instance)
		}
		for i := range s.Messages {
			moved(&s.Messages[i].From)
			moved(&s.Messages[i].To)
		}
	}
	d.eachSubject(func(s *engine.Subject) {
		if s.Path != "" {
			moved(&s.Path)
		}
	})
	d.eachParameter(func(instance, _ *string) { moved(instance) })
}

// eachSubject lets a function change each variable and message that a probe measures.
func (d *Draft) eachSubject(rename func(*engine.Subject)) {
	for i, p := range d.Probes {
		d.Probes[i] = p.Renamed(rename)
	}
	for _, plan := range d.Studies {
		for i, p := range plan.Probes {
			plan.Probes[i] = p.Renamed(rename)
		}
	}
}

// eachParameter lets a function change each Instance.Parameter that a study varies or sets, and the objectives on it.
func (d *Draft) eachParameter(rename func(instance, parameter *string)) {
	follow := func(name *string) {
		if at := strings.LastIndex(*name, "."); at >= 0 {
			instance, parameter := (*name)[:at], (*name)[at+1:]
			rename(&instance, &parameter)
			*name = instance + "." + parameter
		}
	}
	for _, plan := range d.Studies {
		for i, o := range plan.Objectives {
			if slices.ContainsFunc(plan.Vary, func(a study.Axis) bool { return a.Name == o.Name }) {
				follow(&plan.Objectives[i].Name)
			}
		}
		for i := range plan.Vary {
			follow(&plan.Vary[i].Name)
		}
		for i := range plan.Set {
			follow(&plan.Set[i].Name)
		}
	}
}

// eachExchange calls a function for each message of each scenario.
func (d *Draft) eachExchange(do func(s engine.Scenario, e *engine.Exchange)) {
	for _, s := range d.Scenarios {
		for i := range s.Messages {
			do(s, &s.Messages[i])
		}
	}
}

func isAmong(class string, among []Definition) bool {
	return slices.ContainsFunc(among, func(def Definition) bool { return def.Name == class })
}

// isOrHolds reports whether a class is among some, or is a cluster that holds one at any depth.
func (d *Draft) isOrHolds(class string, among []Definition) bool {
	for pending, seen := []string{class}, make(map[string]bool); len(pending) > 0; pending = pending[1:] {
		name := pending[0]
		if isAmong(name, among) {
			return true
		}
		if c := d.Model.Class(name); c != nil && c.Inside != nil && !seen[name] {
			for _, in := range c.Inside.Instances {
				pending = append(pending, in.Class)
			}
		}
		seen[name] = true
	}
	return false
}

// FollowMessage renames a message in the scenarios and probes, between the classes whose signatures some edits are about to rename.
func (d *Draft) FollowMessage(m Message, name string, edits []syntax.Edit) {
	var renamed []Definition
	for _, def := range d.Definitions() {
		if c, ok := def.Node.(*syntax.ProcessClass); ok && slices.ContainsFunc(c.Messages, func(s *syntax.Signature) bool {
			return isEdited(def, s, edits)
		}) {
			renamed = append(renamed, d.Family(def.Name)...)
		}
	}
	d.eachExchange(func(_ engine.Scenario, e *engine.Exchange) {
		if e.Message == m.Name && (len(e.Arguments) == m.Arity || len(e.Arguments) == 0) &&
			d.isOrHolds(d.ClassAt(e.From), renamed) && d.isOrHolds(d.ClassAt(e.To), renamed) {
			e.Message = name
		}
	})
	d.eachSubject(func(s *engine.Subject) {
		if s.Message == m.Name && d.passesRenamed(*s, edits, renamed) {
			s.Message = name
		}
	})
}

// passesRenamed reports whether some edits rename a probe's message. A process may have one of that name on another port too.
func (d *Draft) passesRenamed(s engine.Subject, edits []syntax.Edit, renamed []Definition) bool {
	class := d.ClassAt(s.Path)
	if !isAmong(class, renamed) {
		return d.isOrHolds(class, renamed)
	}
	return slices.ContainsFunc(renamed, func(def Definition) bool {
		c, ok := def.Node.(*syntax.ProcessClass)
		return ok && isAmong(class, d.Family(def.Name)) && slices.ContainsFunc(c.Messages, func(m *syntax.Signature) bool {
			return m.Port.Name == s.Port && m.Message.Name == s.Message && isEdited(def, m, edits)
		})
	})
}

func isEdited(def Definition, s *syntax.Signature, edits []syntax.Edit) bool {
	return slices.ContainsFunc(edits, func(e syntax.Edit) bool { return e.Path == def.File.Source.Path && e.Span == s.Message.Span })
}

// FollowVariable renames a variable of a class in its probes and studies, and in the conditions of the scenarios' messages to its instances.
func (d *Draft) FollowVariable(class, old, name string) {
	family := d.Family(class)
	d.eachParameter(func(instance, parameter *string) {
		if at := d.ClassAt(*instance); *parameter == old && at != "" && (at == class || isAmong(at, family)) {
			*parameter = name
		}
	})
	d.eachSubject(func(s *engine.Subject) {
		names := strings.Split(s.Path, ".")
		clusters, process := d.clustersOn(stepsOf(s.Path))
		if i := len(clusters); s.Message == "" && i < len(names) && names[i] == old && isAmong(process.Class, family) {
			names[i] = name
			s.Path = strings.Join(names, ".")
		}
	})
	d.eachExchange(func(s engine.Scenario, e *engine.Exchange) {
		hidden := slices.ContainsFunc(s.Messages, func(other engine.Exchange) bool { return slices.Contains(other.Arguments, old) })
		if !hidden && d.isOrHolds(d.ClassAt(e.To), family) {
			e.Condition = editedValue(e.Condition, func(x syntax.Expr) (edits []syntax.Edit) {
				syntax.Walk(x, func(n syntax.Node) bool {
					if v, ok := n.(*syntax.Name); ok && v.Name == old {
						edits = append(edits, rewrite.Replace(v.Span, name))
					}
					return true
				})
				return edits
			})
		}
	})
}

// FollowMethod lets the state of a method follow it in the statecharts of a class and its subclasses.
// The IDs of a state's transitions and inner states start with that of the state.
func (d *Draft) FollowMethod(class, old, name string) {
	for _, heir := range d.Family(class) {
		sheet := document.SheetName(diagram.Subject{Kind: diagram.Statechart, Name: heir.Name})
		ids := slices.Collect(maps.Keys(d.Layout[sheet].Boxes))
		for _, note := range d.Layout[sheet].Notes {
			ids = append(ids, note.On)
		}
		for _, id := range ids {
			if rest, ok := strings.CutPrefix(id, old); ok && (rest == "" || !syntax.IsNamePart(rest[0])) {
				d.Layout.RenameElement(sheet, id, name+rest)
			}
		}
	}
}
