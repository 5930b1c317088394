package check

import (
	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// Lint returns the warnings and notes for a model, in order of file and position.
// Libraries get none, and neither does a model with errors.
func Lint(set *load.Set, m *Model) []syntax.Problem {
	if m.faulty {
		return nil
	}
	l := linter{
		reporter:  reporter{limit: maxWarnings},
		model:     m,
		top:       set.Top,
		types:     newTypes(m),
		called:    make(map[selector]bool),
		bitwise:   make(map[*syntax.Call]bool),
		processes: make(map[*ProcessClass]*processFacts, len(m.Processes)),
		methods:   make(map[*syntax.ProcessMethod]*methodFacts),
		effort:    maxEffort,
	}
	l.lintData()
	l.lintProcesses()
	l.lintClusters()
	l.lintUncalledDataMethods()
	if l.generator.Source != nil && !l.seeded {
		l.source = l.generator.Source
		l.add(syntax.Note, l.generator, "this RandomGenerator is never seeded, so it gives the same numbers in every run and as every other one: call randomiseSeed on it")
	}
	problems := l.sorted(set)
	if l.effort < 0 {
		problems = append(problems, syntax.Problem{Severity: syntax.Note, Message: "this model is too intricate for all of its calls and channels to be checked"})
	}
	return problems
}

// maxEffort bounds the analyses that repeat for each subclass or instance, and so are not linear.
const maxEffort = 5_000_000

type linter struct {
	reporter
	model   *Model
	top     *load.File
	types   types
	scope   scope
	library bool  // the file being read is a library: its code counts as a use, but gets no warning
	muted   topic // by the annotations around the code being read
	effort  int

	called    map[selector]bool     // the data methods called from outside themselves
	bitwise   map[*syntax.Call]bool // the & and | that seem to work on Integers
	generator syntax.Place          // the first new(RandomGenerator)
	seeded    bool
	processes map[*ProcessClass]*processFacts
	methods   map[*syntax.ProcessMethod]*methodFacts
}

// enter starts on a declaration in a file, with the annotations that cover it.
func (l *linter) enter(f *load.File, annotations ...[]*syntax.Annotation) {
	l.source, l.library, l.muted = f.Source, f.Library, 0
	for _, list := range annotations {
		l.muted |= mutedBy(list)
	}
}

func (l *linter) wants(t topic) bool { return !l.library && l.muted&t == 0 && !l.overflow }

func (l *linter) warn(t topic, at syntax.Node, format string, args ...any) {
	if l.wants(t) {
		l.add(syntax.Warning, at, format, args...)
	}
}

// spend charges work to the limit on effort, and reports whether it may go on.
func (l *linter) spend(work int) bool {
	l.effort -= work
	return l.effort >= 0
}

// usesSince returns, for the variables in scope from the mark on, whether each was mentioned.
func (l *linter) usesSince(mark int) []bool {
	used := make([]bool, l.scope.mark()-mark)
	for i := range used {
		used[i] = l.scope.bindings[mark+i].used
	}
	return used
}

// mergeUses marks in a superclass what a subclass uses. Inherited members have the same index in both.
func mergeUses(super, sub []bool) {
	for i := range min(len(super), len(sub)) {
		super[i] = super[i] || sub[i]
	}
}

// warnUnused takes a class's own variables, which are the last of those that used describes.
func (l *linter) warnUnused(what string, own []syntax.Variable, used []bool) {
	for i, v := range own {
		if !used[len(used)-len(own)+i] {
			l.warn(topicUnused, v.Name, "%s %s is never used", what, v.Name.Name)
		}
	}
}

// inMethod runs lint with the variables of a method in scope.
func (l *linter) inMethod(inputs, outputs, locals []syntax.Variable, lint func()) {
	l.lintTypeNames(inputs, outputs, locals)
	mark := l.scope.mark()
	l.scope.pushAll(inputs, outputs, locals)
	lint()
	// An input may be there only to match an overridden method.
	for i, b := range l.scope.bindings[mark+len(inputs):] {
		switch {
		case b.used:
		case i < len(outputs):
			l.warn(topicUnused, b.Name, "output %s is never assigned, so the caller gets nil", b.Name.Name)
		default:
			l.warn(topicUnused, b.Name, "variable %s is never used", b.Name.Name)
		}
	}
	l.scope.leave(mark)
}
