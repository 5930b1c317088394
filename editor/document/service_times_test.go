package document_test

import (
	"strings"
	"testing"

	"sojourn/editor/document"
)

func TestMeasuredTimesAreWrittenByTheSmallestEdit(t *testing.T) {
	machine := func(own, service string) string {
		return "kind = \"pefsm\" # mine\r\nparameters = { own = " + own + ", shared = 2, k = 3 }\r\n\r\n[[transitions]]\r\nname = \"own\"\r\n" +
			"from = \"A\"\r\nto = \"A\"\r\nwait = \"shared\"\r\n" + service
	}
	for _, c := range []struct{ before, after, own, note string }{
		{`1`, `4`, "1", ""},
		{`4.0`, `4.0`, "1", ""},
		{`"exp( 2 )"`, `"exp( 4 )"`, "1", ""},
		{`"exp(0)"`, `"exp(4)"`, "1", ""},
		{`"erlang(k,(1+1)*3)"`, `"erlang(k,4)"`, "1", ""},
		{`"uniform(1, 3)"`, `"uniform(2, 6)"`, "1", ""},
		{`"uniform(1, 1)"`, `"uniform(4, 4)"`, "1", ""},
		{`"hyperexp(1/2, 1, 3)"`, `"hyperexp(1/2, 2, 6)"`, "1", ""},
		{`"hyperexp(0.75, 1, 0.25, 5)"`, `"hyperexp(0.75, 2, 0.25, 10)"`, "1", ""},
		{`"hyperexp(1, 1, 3)"`, `"hyperexp(1, 4)"`, "1", ""},
		{`"exp(own)"`, `"exp(own)"`, "4", "its parameter own is now 4, and was 1"},
		{`"exp(shared)"`, `"exp(4)"`, "1", "exp(4) takes the place of exp(shared)"},
		{`"2 * own"`, `4`, "1", "4 takes the place of 2 * own"},
	} {
		before := machine("1", "service  = "+c.before+" # guessed\r\n")
		d := document.NewFrom("m.toml", before)
		notes, err := d.SetServiceTimes([]document.ServiceTime{{Transition: 0, Mean: 4}})
		if got, want := d.Text(d.Path()), machine(c.own, "service  = "+c.after+" # guessed\r\n"); err != nil || got != want {
			t.Errorf("%s: %v\n%q, want\n%q", c.before, err, got, want)
		}
		if got := strings.Join(notes, ""); !strings.Contains(got, c.note) || c.note == "" && got != "" {
			t.Errorf("%s: the notes are %q, want %q", c.before, notes, c.note)
		}
		if d.Undo(); d.Text(d.Path()) != before {
			t.Errorf("%s: one undo gives %q", c.before, d.Text(d.Path()))
		}
	}
	d := document.NewFrom("m.toml", machine("1", ""))
	if _, err := d.SetServiceTimes([]document.ServiceTime{{Mean: 4}, {Transition: 1, Mean: 4}}); err == nil || d.Modified() {
		t.Errorf("a transition that is not there gives %v, and leaves %q", err, d.Text(d.Path()))
	}
	if _, err := d.SetServiceTimes([]document.ServiceTime{{Mean: 2.5e-5}}); err != nil || d.Text(d.Path()) != machine("1", "service = 2.5e-05\r\n") {
		t.Errorf("a new time gives %v and %q", err, d.Text(d.Path()))
	}
}
