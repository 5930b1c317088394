//go:build slurm && linux

package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const slurmModel = `importlib "distributions.poosl" importlib "performance.poosl"
process class P(Rate : Real, Label : String) ports messages
variables Gap : Exponential, Mean : LongRunSampleAverage
init run()() methods
run()()
	{Gap := new(Exponential) withParameter(Rate); Mean := new(LongRunSampleAverage) withParameters(0.9, 0.9)};
	while true do Mean rewardBM(Gap sample); delay 1 od
system instances main : P(Rate := 1.0, Label := "") channels`

// A clusterSweep is a sweep of seven points, run by the real program.
type clusterSweep struct {
	*testing.T
	program, dir string
}

func (s clusterSweep) start(more ...string) *process {
	args := []string{"sweep", "m.poosl", "--vary", "main.Rate=1:7:1", "--set", `main.Label="it's $(id) %j"`, "--json", "out.json", "--csv", "out.csv"}
	cmd := exec.Command(s.program, append(args, more...)...)
	cmd.Dir = s.dir
	return startProcess(s.T, cmd)
}

func (s clusterSweep) expectBytesOfALocalRun() {
	s.Helper()
	output := func() string { return readFile(s.T, s.dir+"/out.json") + readFile(s.T, s.dir+"/out.csv") }
	fromSlurm := output()
	s.start("--fresh").wait(s.T).expect(s.T, 0)
	if local := output(); local != fromSlurm || strings.Count(local, `"fingerprint"`) != 7 {
		s.Errorf("Slurm gave\n%s\nand a local run\n%s", fromSlurm, local)
	}
}

// awaitHeld returns the ID of the next array of the given size that is submitted with --hold.
func (s clusterSweep) awaitHeld(tasks int) string {
	s.Helper()
	var jobs []string
	await(s.T, "a held array", func() bool {
		jobs = slices.DeleteFunc(queued(s.T, "%F %r"), func(line string) bool { return !strings.Contains(line, "JobHeld") })
		return len(jobs) == tasks
	})
	return strings.Fields(jobs[0])[0]
}

func TestRealSlurm(t *testing.T) {
	// The program's own name is plain, since proctrack/linuxproc cannot end a process with a space in it.
	program := filepath.Join(t.TempDir(), "it's $bin", "sojourn")
	if out, err := exec.Command("go", "build", "-tags=nogui", "-pgo=off", "-buildvcs=false", "-o", program, "sojourn").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	startCluster(t)
	run := func(name, folder string, test func(t *testing.T, s clusterSweep)) {
		t.Run(name, func(t *testing.T) {
			s := clusterSweep{t, program, filepath.Join(t.TempDir(), folder)}
			check(t, os.Mkdir(s.dir, 0o777))
			check(t, os.WriteFile(s.dir+"/m.poosl", []byte(slurmModel), 0o666))
			test(t, s)
		})
	}

	for name, folder := range map[string]string{"awkward path": "it's \"a\" $HOME `id` %j %%|é\r\n#SBATCH -H", "backslash": `a\b %a`} {
		run(name, folder, func(t *testing.T, s clusterSweep) {
			s.start("--slurm").wait(t).expect(t, 0, "7 points as Slurm job", "in 3 tasks")
			s.expectBytesOfALocalRun()
		})
	}

	run("options pass through, and a cancelled task is retried", "plain", func(t *testing.T, s clusterSweep) {
		sweep := s.start("--slurm", "--sbatch", "--time=10 -J mine --array=%2", "--sbatch", "--comment=it's $5", "--", "--hold", "-c", "2")
		job := s.awaitHeld(maxArraySize)
		if got := queued(t, "%l|%j|%k|%c")[0]; got != "10:00|mine|it's $5|2" {
			t.Errorf("the job has %q", got)
		}
		if got := slurmCommand(t, "scontrol", "show", "job", job); !strings.Contains(got, "ArrayTaskThrottle=2") {
			t.Errorf("there is no throttle in\n%s", got)
		}
		slurmCommand(t, "scancel", job+"_1")
		slurmCommand(t, "scontrol", "release", job+"_0,"+job+"_2")
		slurmCommand(t, "scontrol", "release", s.awaitHeld(1))
		sweep.wait(t).expect(t, 0, "lost 1 task with 2 points", "Submitted 2 points")
		s.expectBytesOfALocalRun()
	})

	run("a killed command's job is adopted", "a\nb", func(t *testing.T, s clusterSweep) {
		first := s.start("--slurm", "--", "--hold")
		job := s.awaitHeld(maxArraySize)
		check(t, first.cmd.Process.Kill())
		first.wait(t)
		second := s.start("--slurm", "--", "--hold")
		await(t, "the adoption", func() bool { return strings.Contains(readFile(t, second.log), "Going on with Slurm job "+job) })
		slurmCommand(t, "scontrol", "release", job)
		if o := second.wait(t); o.status != 0 || strings.Contains(o.stderr, "Submitted") {
			t.Errorf("exit status %d after\n%s", o.status, o.stderr)
		}
		s.expectBytesOfALocalRun()
	})

	run("Ctrl-C cancels our jobs only", "100%a", func(t *testing.T, s clusterSweep) {
		other := slurmCommand(t, "sbatch", "--parsable", "--hold", "--job-name=sojourn", "--output=/dev/null", "--wrap=true")
		sweep := s.start("--accuracy", "0.9999999", "--slurm", "--sbatch=--array=%1")
		await(t, "a task at work", func() bool {
			records, _ := filepath.Glob(s.dir + "/*/*/records/*")
			return len(records) > 0
		})
		check(t, sweep.cmd.Process.Signal(os.Interrupt))
		if o := sweep.wait(t); !strings.Contains(o.stderr, "Interrupted with 7 points to go") {
			t.Errorf("the sweep wrote\n%s", o.stderr)
		}
		if left := queued(t, "%F", "--states=PENDING,RUNNING"); !slices.Equal(left, []string{other}) {
			t.Errorf("the queue holds %q, want only %s", left, other)
		}
		await(t, "the task's end", func() bool { return len(queued(t, "%i")) == 1 })
		logs, _ := filepath.Glob(s.dir + "/*/*/slurm/*-0.log")
		if len(logs) != 1 || !strings.Contains(readFile(t, logs[0]), "CANCELLED") {
			t.Errorf("Slurm's own message is not in the logs %q", logs)
		}
	})
}
