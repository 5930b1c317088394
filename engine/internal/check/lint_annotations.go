package check

import (
	"maps"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A topic is a kind of warning that @SuppressWarnings can name. Several make a set.
type topic uint8

const (
	topicUnused topic = 1 << iota
	topicUnconnected
	topicTypes
	topicReturn
	topicAnnotation

	always topic = 0 // cannot be suppressed
)

var topicByName = map[string]topic{
	"unused": topicUnused, "unconnected": topicUnconnected, "typecheck": topicTypes, "return": topicReturn, "annotation": topicAnnotation,
}

const suppressWarnings = "SuppressWarnings"

var annotationNames = []string{"Init", "Test", "Skip", "Error", suppressWarnings}

func annotated(list []*syntax.Annotation, names ...string) bool {
	for _, a := range list {
		if slices.Contains(names, properName(a)) {
			return true
		}
	}
	return false
}

// properName returns the usual spelling of an annotation, whose case is free, or "" if it is unknown.
func properName(a *syntax.Annotation) string {
	for _, name := range annotationNames {
		if strings.EqualFold(name, a.Name.Name) {
			return name
		}
	}
	return ""
}

func mutedBy(list []*syntax.Annotation) (muted topic) {
	for _, a := range list {
		if properName(a) == suppressWarnings {
			for _, argument := range a.Arguments {
				muted |= topicByName[strings.ToLower(argument.Value.Text)]
			}
		}
	}
	return muted
}

// lintAnnotations checks the annotations of a declaration: a data method, or else nil.
func (l *linter) lintAnnotations(list []*syntax.Annotation, method *syntax.DataMethod) {
	var seen []string
	for _, a := range list {
		name := properName(a)
		switch {
		case name == "":
			l.warn(topicAnnotation, a.Name, "unknown annotation @%s%s", a.Name.Name, l.suggest(a.Name.Name, slices.Values(annotationNames)))
			continue
		case slices.Contains(seen, name):
			l.warn(topicAnnotation, a, "@%s is given twice: keep one", name)
			continue
		case name == suppressWarnings:
			l.lintTopics(a)
		case method == nil:
			l.warn(topicAnnotation, a, "@%s has no effect here: it belongs before a method of a data class", name)
		case name == "Test" && len(method.Parameters) > 0:
			l.warn(topicAnnotation, a, "a test cannot have parameters, since nothing would supply them")
		case name == "Error":
			if len(a.Arguments) > 1 || len(a.Arguments) == 1 && a.Arguments[0].Value.Kind != syntax.StringConstant {
				l.warn(topicAnnotation, a, "@Error takes at most one argument: the expected message, as a String")
			}
		case len(a.Arguments) > 0:
			l.warn(topicAnnotation, a.Arguments[0], "@%s takes no arguments", name)
		}
		seen = append(seen, name)
	}
}

func (l *linter) lintTopics(a *syntax.Annotation) {
	const choice = `"unused", "unconnected", "typecheck", "return" or "annotation"`
	if len(a.Arguments) == 0 {
		l.warn(topicAnnotation, a, "say which warnings to suppress: "+choice)
	}
	for _, argument := range a.Arguments {
		if text := argument.Value.Text; topicByName[strings.ToLower(text)] == 0 {
			l.warn(topicAnnotation, argument, "@SuppressWarnings takes "+choice+"%s", l.suggest(text, maps.Keys(topicByName)))
		}
	}
}
