//go:build unix

package fuzz

import (
	"regexp"
	"sync"

	"sojourn/engine"
	"sojourn/engine/study"
)

func specCorpus() []string {
	return []string{
		"P=time-average(Server.N)", "P=time-variance(Stage[1].Last.Size)", "P=maximum(Stage[2].Held)", "P=rate(Source.Out!Job)", "P=sample-average(Source.Out!Job.2.Size)",
		"P=quantile(0.9, latency(Source.Out!Job.1, Server.In?Job.1))", "P=latency(Source.Out!Job, Stage.In?Job)", "P=sample-variance(Stage[1].In?Job().1)",
		"P <= 1e-3", "Stage[1].Id=3", "Source.Rate.1=2.5", "+1..2", "N=1:9:2", "N=0.5,1,2",
	}
}

var (
	specWord  = regexp.MustCompile(`[\w-]+|.`)
	specWords = []string{
		"Source", "Server", "Stage", "Stage[0]", "Stage[3]", "Stage[1,1]", "Stage[99999999999999999999]", "N", "Held", "Last", "Size", "Next", "Odd", "Huge", "Gap", "Id", "Rate", "In", "Out", "Job",
		"maximum", "latency", "rate", "time-variance", "sample-variance", "0", "1", "2", "3", "-1", "1e-320", "1e308", "nan", "inf", "99999999999999999999", `"a"`, "nil", "", " ", "é", "\n",
		".", "!", "?", ",", "(", ")", "[", "]", "=", "<", ">",
	}
	specSubject = sync.OnceValue(func() *engine.Model {
		m, err := engine.Load("testdata/seeds/probed.poosl", engine.LoadOptions{})
		if err != nil || m.HasErrors() {
			panic("the model for the specs does not load")
		}
		return m
	})
)

func mutateSpec(d dice, text string) string {
	for range 1 + d.IntN(2) {
		if spans := specWord.FindAllStringIndex(text, -1); len(spans) > 0 {
			span := pick(d, spans...)
			text = text[:span[0]] + pick(d, "", "", "", text[span[0]:span[1]]+".") + pick(d, specWords...) + text[span[1]:]
		}
	}
	return text
}

// examineSpec takes a text for each of the small languages of the flags.
func (t *trial) examineSpec() {
	m := specSubject()
	if q, err := engine.ParseRequirement(t.text); err != nil {
		t.hear(err.Error())
	} else if again, err := engine.ParseRequirement(q.String()); err != nil || again != q {
		t.failf("a requirement does not read back\n%v: %v", q, err)
	}
	if timing, err := engine.ParseTiming(t.text); err == nil && !(timing.From <= timing.To) {
		t.failf("a timing ends before it starts: %v", timing)
	}
	if _, err := study.ParseAxis(t.text); err != nil {
		t.hear(err.Error())
	}
	if setting, err := engine.ParseSetting(t.text); err == nil {
		if with, err := m.With([]engine.Setting{setting}); err == nil {
			t.isAccepted = true
			t.run(with)
		}
	}
	p, err := engine.ParseProbe(t.text)
	if err == nil {
		err = m.CheckProbe(p)
	}
	if err != nil {
		t.hear(err.Error())
		return
	}
	t.isAccepted = true
	if probed, ok := t.run(m, p); ok && probed.Error == nil && probed.Stop != engine.Accurate {
		straight, _ := t.run(m)
		t.checkSame("a probed run", straight, probed)
	}
	t.solve(m, "", p)
}
