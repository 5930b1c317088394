package engine

import (
	"fmt"
	"regexp"
	"strings"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/check"
	"sojourn/engine/internal/sim"
	"sojourn/engine/syntax"
)

// An Outcome is how a unit test ended.
type Outcome uint8

// The outcomes.
const (
	Passed Outcome = iota
	TestFailed
	Skipped
)

// A TestResult is the outcome of one @Test method.
type TestResult struct {
	Name    string // Class.method
	Outcome Outcome
	Detail  string // why it failed
}

// Test runs each @Test method outside the libraries, on a new object in a run of its own, and reports as it goes.
func (m *Model) Test(o Options, report func(TestResult)) error {
	if m.HasErrors() {
		return m.errors[0]
	}
	isLibrary := make(map[*syntax.Source]bool)
	for _, file := range m.set.Files {
		isLibrary[file.Source] = file.Library
	}
	for _, class := range m.classes.Data {
		for _, method := range class.Methods {
			if isLibrary[method.Source] || annotation(method, "Test") == nil {
				continue
			}
			result := TestResult{Name: class.Name + "." + method.Name.Name, Outcome: Skipped}
			if annotation(method, "Skip") == nil {
				fault, err := m.runTest(method, o)
				if err != nil {
					return err
				}
				if result.Outcome, result.Detail = Passed, judgeTest(method, fault); result.Detail != "" {
					result.Outcome = TestFailed
				}
			}
			report(result)
		}
	}
	return nil
}

func annotation(method *check.DataMethod, name string) *syntax.Annotation {
	for _, a := range method.Annotations {
		if strings.EqualFold(a.Name.Name, name) {
			return a
		}
	}
	return nil
}

func (m *Model) runTest(method *check.DataMethod, o Options) (*RunError, error) {
	options, err := m.simOptions(o, false)
	if err != nil {
		return nil, err
	}
	run := sim.New(m.program(), options)
	run.CallOnNew(m.program().ClassFor[method.Class], method.Name.Name)
	if err := options.Host.Close(); err != nil || run.Fault == nil {
		return nil, err
	}
	return runError(run), nil
}

// judgeTest returns why a test failed, or "".
func judgeTest(method *check.DataMethod, fault *RunError) string {
	expected := annotation(method, "Error")
	complain := func(format string, args ...any) string {
		return syntax.Problem{Place: method.Source.At(expected.Span), Message: fmt.Sprintf(format, args...)}.Detail()
	}
	switch {
	case expected == nil && fault == nil:
		return ""
	case expected == nil:
		return fault.Detail()
	case fault == nil:
		return complain("this test expects an error, and there was none")
	case len(expected.Arguments) == 0:
		return ""
	}
	wanted, got := expected.Arguments[0].Value.Text, strings.TrimPrefix(fault.Message, builtin.AssertionPrefix)
	matches := wanted == got
	if pattern, ok := strings.CutPrefix(wanted, "R{"); ok && strings.HasSuffix(pattern, "}") {
		var err error
		if matches, err = regexp.MatchString(strings.TrimSuffix(pattern, "}"), got); err != nil {
			return complain("%v", err)
		}
	}
	if matches {
		return ""
	}
	return complain("this test expects another error than %q", got) + "\n" + fault.Detail()
}
