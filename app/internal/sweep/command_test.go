package sweep_test

import (
	"testing"

	"sojourn/app/internal/sweep"
	"sojourn/engine"
	"sojourn/engine/study"
)

func TestCommandQuotesWhatAShellWouldChange(t *testing.T) {
	plan := study.Plan{
		Vary: []study.Axis{{Name: "Stage[2].K", Spec: "1:8:1"}, {Name: "Mu", Spec: "1,2"}}, Set: []engine.Setting{{Name: "Label", Value: "it's $HOME"}},
		Seed: -3, Steps: 20_000_000_000, Accuracy: 0.99, Requirements: []engine.Requirement{{Name: "Loss", Op: engine.Below, Bound: 0.01}},
		Objectives: []study.Objective{{Name: "Mu", Maximise: true}},
	}
	want := `sojourn sweep './-my model.poosl' --vary 'Stage[2].K=1:8:1' --vary Mu=1,2 --set 'Label=it'\''s $HOME' --seed -3 ` +
		`--steps 20000000000 --accuracy 0.99 --require 'Loss < 0.01' --maximise Mu -I ''`
	if got := sweep.Command("-my model.poosl", plan, "-I", ""); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
