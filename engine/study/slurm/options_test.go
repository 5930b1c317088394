package slurm

import (
	"slices"
	"strings"
	"testing"
)

func TestOptionsBecomeWholeWords(t *testing.T) {
	for text, want := range map[string][]string{
		"":                                 nil,
		"--time=10":                        {"--time=10"},
		" --time 10  -p short --exclusive": {"--time=10", "-pshort", "--exclusive"},
		"--comment=it's $5; a\nb --mem=1G": {"--comment=it's $5; a\nb", "--mem=1G"},
		"--comment two words":              {"--comment=two words"},
		"-Aa -Jwave --wait-all-nodes=1":    {"-Aa", "-Jwave", "--wait-all-nodes=1"},
		"--array=%4 --nice=-5":             {"--nice=-5"},
	} {
		if o, err := ParseOptions(Split(text)); err != nil || !slices.Equal(o.args, want) {
			t.Errorf("%q gives %q, %v; want %q", text, o.args, err, want)
		}
	}
}

func TestThrottleAndCoresAreRead(t *testing.T) {
	for _, text := range []string{"--array=%4 --cpus-per-task=8", "-a %4 -c 8", "-a%4 -c8", "--arr %4 --cpus-per-task 8"} {
		if o, err := ParseOptions(Split(text)); err != nil || o.throttle != 4 || o.cpus != 8 {
			t.Errorf("%q gives %+v, %v", text, o, err)
		}
	}
}

func TestOptionsThatWouldBreakTheSweepAreRefused(t *testing.T) {
	for _, text := range []string{
		"--array=1-9", "--array=0-3%2", "--array=%0", "--array", "--arr=1", "-a 1", "-Ha1-3", "--wrap=ls", "--wra ls", "-W", "-vW",
		"--wait", "--test-only", "-M other", "--clusters=all", "--help", "job.sh", "--time=1 : --time=2", "--", "-",
	} {
		if _, err := ParseOptions(strings.Fields(text)); err == nil || !strings.Contains(err.Error(), "sbatch") {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func TestAnArrayKeepsToTheClustersLimits(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize   = 1001\nMaxJobCount    = 10000\n":                      1001,
		"MaxArraySize   = 1001\nMaxJobCount    = 200\n":                        50,
		"MaxArraySize = 9000\nSchedulerParameters = defer,max_array_tasks=7\n": 7,
		"MaxArraySize = 1\n": 1,
		"":                   1001,
	} {
		if got, err := mostTasks(config); got != want || err != nil {
			t.Errorf("%q gives %d, %v; want %d", config, got, err, want)
		}
	}
	if _, err := mostTasks("MaxArraySize = 0\n"); err == nil {
		t.Error("a cluster without arrays is accepted")
	}
}

func TestTheLogsPatternKeepsAPathAsText(t *testing.T) {
	for store, want := range map[string]string{"/a %j": "--output=/a %%j/slurm/b-%a.log", `/a\b`: "--output=/dev/null"} {
		if args := (&batch{Store: store, Tasks: 1, name: "b"}).sbatchArgs(Options{}); !slices.Contains(args, want) {
			t.Errorf("%q is not among %q", want, args)
		}
	}
}
