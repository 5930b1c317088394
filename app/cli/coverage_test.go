package cli_test

import (
	"strings"
	"testing"
)

// noise gives the monitor Mean uniform rewards from 0 to 2, and then does what it is told.
func noise(afterEach string) string {
	return `importlib "distributions.poosl" ` + oneProcess(`{x := new(LongRunSampleAverage) withParameters(0.95, 0.9) identifyWith("Mean");
		y := new(Uniform) withParameters(0, 2)}; while true do x rewardBM(y sample); `+afterEach+` od`)
}

func TestCoverageOfATrueValueAndAFalseOne(t *testing.T) {
	inScratch(t, "m.poosl", noise("delay 1"))
	sojourn("coverage", "m.poosl", "--truth", "Mean=1", "--runs", "40", "--json", "out.json", "--plot", "out.csv").
		expect(t, 0, "Coverage", "0.9 ", "40 runs (from seed 1")
	report := decode[runReport](t, readFile(t, "out.json"))
	mean := report.Results["Mean"]
	if report.Stop != "finished" || *mean.Value < 0.75 || *mean.Low >= *mean.Value || *mean.High < *mean.Value || mean.Samples < 350 {
		t.Error(readFile(t, "out.json"))
	}
	if lines := strings.Count(readFile(t, "out.csv"), "\nMean,"); lines != 40 {
		t.Errorf("the plot's data has %d runs", lines)
	}
	sojourn("coverage", "m.poosl", "--truth", "Mean=1.2", "--runs", "10").expect(t, 0, "0.000     [0.000, 0.278]")
}

func TestCoverageSaysWhatWentWrong(t *testing.T) {
	inScratch(t, "m.poosl", noise("delay 1"), "fails.poosl", noise("delay -1"), "fixed.poosl", strings.Replace(noise("delay 1"),
		"new(Uniform) withParameters(0, 2)}; while true do x rewardBM(y sample)", "new(RandomGenerator)}; while true do x rewardBM(y random)", 1))
	for args, want := range map[string]struct {
		status int
		says   string
	}{
		"m.poosl":                                            {1, "--truth NAME=VALUE"},
		"m.poosl --truth Mean":                               {2, "with a number"},
		"m.poosl --truth Mean=NaN":                           {2, "finite"},
		"m.poosl --truth Mean=1 --truth Mean=2":              {2, "two true values"},
		"m.poosl --truth Mean=1 --runs 0":                    {2, "at least 1"},
		"m.poosl --truth Mean=1 --until 0":                   {2, "--until must be above 0"},
		"m.poosl --truth Mean=1 --plot m.poosl":              {2, "must end in .svg"},
		"m.poosl --truth Mean=1 --plot no/a.svg":             {1, "there is no folder no"},
		"m.poosl --truth P=1 --probe P=time-average(main.z)": {1, "main.z"},
		"m.poosl --truth Maen=1":                             {1, "did you mean Mean?"},
		"m.poosl --truth Mean=1 --set Rate=1":                {1, "cannot set Rate"},
		"m.poosl --truth Mean=1 --until 5":                   {0, "every run ended before it was accurate"},
		"fails.poosl --truth Mean=1 --seed 7":                {1, "the run with seed 7 failed\nfails.poosl:4:"},
		"fixed.poosl --truth Mean=0.5 --runs 3 -q":           {0, "the same interval in every run"},
	} {
		t.Run(args, func(t *testing.T) {
			sojourn(append([]string{"coverage"}, strings.Fields(args)...)...).expect(t, want.status, want.says)
		})
	}
}
