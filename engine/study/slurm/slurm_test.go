//go:build unix

package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"sojourn/engine"
	"sojourn/engine/study"
)

// TestMain makes this program the command of a task too.
func TestMain(m *testing.M) {
	if len(os.Args) == 4 && os.Args[1] == "task" {
		if err := RunTask(context.Background(), os.Args[2], os.Args[3]); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	m.Run()
}

const model = `importlib "distributions.poosl" importlib "performance.poosl"
process class P(Rate : Real) ports messages variables Gap : Exponential, Mean : LongRunSampleAverage init run()() methods
run()()
	{Gap := new(Exponential) withParameter(Rate); Mean := new(LongRunSampleAverage) withParameters(0.9, 0.9)};
	while true do Mean rewardBM(Gap sample); delay 1 od
system instances main : P(Rate := 1.0) channels`

// A rig is a sweep of seven points, and the fake Slurm of testdata/bin, which allows three tasks in an array.
type rig struct {
	*testing.T
	fake, modelPath string
	executor        Executor
	pace            pace

	mutex  sync.Mutex
	said   []string
	cancel context.CancelFunc
	ended  chan error
	points []study.Point
}

func newRig(t *testing.T) *rig {
	const tick, never = 5 * time.Millisecond, time.Hour
	r := &rig{T: t, fake: t.TempDir(), pace: pace{firstPoll: tick, slowestPoll: 10 * tick, slowestLook: 4 * tick, lag: never, patience: never, farewell: never}}
	bin, err := filepath.Abs("testdata/bin")
	r.check(err)
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("FAKE_SLURM", r.fake)
	t.Setenv("SQUEUE_PARTITION", "elsewhere")
	self, err := os.Executable()
	r.check(err)
	say := func(text string) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.said = append(r.said, text)
	}
	r.executor = Executor{Command: []string{self, "task"}, Status: say, Note: say}
	r.modelPath = filepath.Join(t.TempDir(), "it's \"a\" $HOME `id` %j|\r\n#SBATCH \\", "m.poosl")
	r.check(os.Mkdir(filepath.Dir(r.modelPath), 0o777))
	r.check(os.WriteFile(r.modelPath, []byte(model), 0o666))
	return r
}

func (r *rig) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) changeModel() {
	r.check(os.WriteFile(r.modelPath, []byte(strings.Replace(model, "delay 1", "delay 2", 1)), 0o666))
}

func (r *rig) Execute(ctx context.Context, folder string, missing []int) error {
	return r.executor.execute(ctx, folder, missing, r.pace)
}

func (r *rig) sweep(ctx context.Context, folder string, executor study.Executor) (points []study.Point, err error) {
	loaded, err := engine.Load(r.modelPath, engine.LoadOptions{})
	if err != nil {
		return nil, err
	}
	plan := study.Plan{Seed: 1, Vary: []study.Axis{{Name: "main.Rate", Spec: "1:7:1"}}}
	st, err := study.Sweep{Model: loaded, Plan: plan, Folder: filepath.Join(filepath.Dir(r.modelPath), folder), Executor: executor}.Prepare()
	if err != nil {
		return nil, err
	}
	defer st.Close()
	_, err = st.Run(ctx, func(p study.Point) error {
		p.Folder = ""
		points = append(points, p)
		return nil
	}, nil)
	return points, err
}

func (r *rig) start() {
	ctx, cancel := context.WithCancel(r.Context())
	ended := make(chan error, 1)
	r.cancel, r.ended = cancel, ended
	go func() {
		defer close(ended)
		var err error
		r.points, err = r.sweep(ctx, "store", r)
		ended <- err
	}()
	r.Cleanup(func() {
		for range ended {
			r.Log("the sweep's outcome was not read")
		}
	})
}

func (r *rig) await(what string, isDone func() bool) {
	r.Helper()
	for began := time.Now(); !isDone(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > time.Minute || len(r.ended) > 0 && !isDone() {
			r.cancel()
			r.Fatalf("waited in vain for %s; the sweep gave %v after %q", what, <-r.ended, r.said)
		}
	}
}

func (r *rig) awaitSaid(text string) {
	r.Helper()
	r.await(text, func() bool {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		return strings.Contains(strings.Join(r.said, "\n"), text)
	})
}

func (r *rig) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(r.fake, name))
	return string(text)
}

func (r *rig) write(name, text string) {
	r.check(os.WriteFile(filepath.Join(r.fake, "new"), []byte(text), 0o666))
	r.check(os.Rename(filepath.Join(r.fake, "new"), filepath.Join(r.fake, name)))
}

// A job is an array that the fake sbatch has taken.
type job struct {
	*rig
	*batch
	id   int
	args []string
}

func (r *rig) job(id int) job {
	r.Helper()
	name := fmt.Sprint("job-", id)
	r.await(name, func() bool { return r.read(name) != "" })
	args := strings.Split(strings.TrimSuffix(r.read(name), "\x00"), "\x00")
	b, err := readBatch(strings.TrimSuffix(args[len(args)-1], scriptEnding) + batchEnding)
	r.check(err)
	return job{r, b, id, args}
}

// startAndRun starts the sweep, and runs some tasks of its first job.
func (r *rig) startAndRun(tasks ...int) job {
	r.start()
	j := r.job(1)
	for _, task := range tasks {
		j.run(task)
	}
	return j
}

func (j job) set(task int, state string) {
	j.rig.write(fmt.Sprintf("task-%d_%d", j.id, task), fmt.Sprintf("%s|%d|%d|%s|None\n", j.path(scriptEnding), j.id, task, state))
}

func (j job) compute(task int) (state string) {
	cmd := exec.Command("sh", j.path(scriptEnding))
	cmd.Env = append(os.Environ(), fmt.Sprint("SLURM_ARRAY_TASK_ID=", task))
	if cmd.Run() != nil {
		return "FAILED"
	}
	return "COMPLETED"
}

func (j job) run(task int) { j.set(task, j.compute(task)) }

func (j job) runAll() {
	for task := range j.Tasks {
		j.run(task)
	}
}

func (j job) expect(tasks int, points ...int) job {
	j.Helper()
	if j.Tasks != tasks || !slices.Equal(j.Points, points) {
		j.Errorf("job %d has the points %v in %d tasks, want %v in %d", j.id, j.Points, j.Tasks, points, tasks)
	}
	return j
}

func (r *rig) expectSuccess(jobs int) {
	r.Helper()
	r.check(<-r.ended)
	local, err := r.sweep(r.Context(), "local", nil)
	r.check(err)
	if got, want := fmt.Sprintf("%+v", r.points), fmt.Sprintf("%+v", local); got != want || len(local) != 7 || local[0].Failure != "" {
		r.Errorf("Slurm gave\n%s\nand a local run\n%s", got, want)
	}
	if r.read(fmt.Sprint("job-", jobs+1)) != "" {
		r.Errorf("more than %d jobs were submitted", jobs)
	}
}

func (r *rig) expectError(texts ...string) {
	r.Helper()
	err := <-r.ended
	for _, text := range texts {
		if err == nil || !strings.Contains(err.Error(), text) {
			r.Errorf("%q is missing from: %v", text, err)
		}
	}
}

func TestPointsArePackedAndEqualALocalRun(t *testing.T) {
	r := newRig(t)
	r.executor.Options, _ = ParseOptions([]string{"--comment=a 'b' $c", "--array=%2"})
	r.start()
	j := r.job(1).expect(3, 0, 1, 2, 3, 4, 5, 6)
	if !slices.Contains(j.args, "--comment=a 'b' $c") || !slices.Contains(j.args, "--array=0-2%2") {
		t.Errorf("sbatch was given %q", j.args)
	}
	r.awaitSaid("0 tasks running, 3 queued (Resources)")
	j.set(0, "RUNNING")
	r.awaitSaid("1 task running, 2 queued")
	j.runAll()
	r.expectSuccess(1)
	if _, err := os.Stat(j.path(batchEnding)); err == nil {
		t.Error("the batch's files are left")
	}
}

func TestATaskGetsAPointForEachCore(t *testing.T) {
	r := newRig(t)
	r.executor.Options, _ = ParseOptions([]string{"-c", "4"})
	t.Setenv("SLURM_CPUS_ON_NODE", "4")
	r.start()
	r.job(1).expect(2, 0, 1, 2, 3, 4, 5, 6).runAll()
	r.expectSuccess(1)
	if Cores() != 4 {
		t.Errorf("a task would use %d cores", Cores())
	}
}

func TestOnlyTheMissingPointsOfLostTasksAreRetried(t *testing.T) {
	r := newRig(t)
	r.start()
	j := r.job(1)
	r.check(study.Work(t.Context(), j.Store, []int{0}, 1))
	j.set(0, "TIMEOUT")
	j.run(1)
	j.set(2, "NODE_FAIL")
	r.awaitSaid("lost 2 tasks with 4 points (NODE_FAIL, TIMEOUT)")
	r.job(2).expect(3, 2, 3, 5, 6).runAll()
	r.expectSuccess(2)
}

func TestATaskThatANodeFailedToStartIsRetried(t *testing.T) {
	r := newRig(t)
	j := r.startAndRun(0, 1)
	r.write("task-1_2", j.path(scriptEnding)+"|1|2|PENDING|launch failed requeued held\n")
	r.job(2).expect(2, 2, 5).runAll()
	r.expectSuccess(2)
}

func TestAfterThreeAttemptsTheLogIsShownAndTheSweepCanGoOn(t *testing.T) {
	r := newRig(t)
	j := r.startAndRun(0, 2)
	j.set(1, "OUT_OF_MEMORY")
	for id := 2; id <= 3; id++ {
		j = r.job(id).expect(2, 1, 4)
		r.check(os.WriteFile(j.log(1), []byte(strings.Repeat("chatter\n", 1000)+"oom-kill event\n"), 0o666))
		j.set(0, "OUT_OF_MEMORY")
		j.set(1, "OUT_OF_MEMORY")
	}
	r.expectError("after 3 attempts", "2 points (OUT_OF_MEMORY)", j.log(1), "chatter\n  oom-kill event")
	r.start()
	r.job(4).expect(2, 1, 4).runAll()
	r.expectSuccess(4)
}

func TestCtrlCCancelsOnlyOurJob(t *testing.T) {
	r := newRig(t)
	r.start()
	r.job(1).run(0)
	r.cancel()
	if err := <-r.ended; !errors.Is(err, context.Canceled) || len(r.points) != 3 {
		t.Errorf("the sweep gave %v and %d points", err, len(r.points))
	}
	if got := r.read("cancelled"); got != "1\n" {
		t.Errorf("scancel was given %q", got)
	}
}

func TestASilentControllerIsWaitedFor(t *testing.T) {
	r := newRig(t)
	r.write("lose-answer", "")
	r.start()
	j := r.job(1)
	r.awaitSaid("3 queued")
	r.write("silent", "")
	r.awaitSaid("Slurm does not answer")
	r.check(os.Remove(filepath.Join(r.fake, "silent")))
	j.runAll()
	r.expectSuccess(1)
}

// leaveJobBehind has a sweep give up on a silent controller after it has submitted job 1.
func (r *rig) leaveJobBehind() {
	r.write("silent", "")
	r.pace.patience = 0
	r.start()
	r.expectError("Unable to contact", "stay in the queue")
	r.check(os.Remove(filepath.Join(r.fake, "silent")))
	r.pace.patience = time.Hour
}

func TestJobsLeftInTheQueueAreAdopted(t *testing.T) {
	r := newRig(t)
	r.leaveJobBehind()
	r.start()
	r.awaitSaid("Going on with Slurm job 1")
	r.job(1).runAll()
	r.expectSuccess(1)
}

func TestJobsOfAnEarlierModelAreCancelledAndComputeNothing(t *testing.T) {
	r := newRig(t)
	r.leaveJobBehind()
	r.changeModel()
	r.start()
	j := r.job(2)
	if state := r.job(1).compute(0); state != "FAILED" || r.read("cancelled") != "1\n" {
		t.Errorf("the old task is %s, and scancel was given %q", state, r.read("cancelled"))
	}
	j.runAll()
	r.expectSuccess(2)
}

func TestALaggingFileSystemIsWaitedFor(t *testing.T) {
	r := newRig(t)
	j := r.startAndRun(0, 1)
	j.set(2, "COMPLETED")
	r.awaitSaid("waiting for the file system")
	j.compute(2)
	r.expectSuccess(1)
}

func TestAUsersLimitShrinksTheArray(t *testing.T) {
	r := newRig(t)
	r.write("submit-limit", "2")
	r.start()
	r.job(1).expect(1, 0, 1, 2, 3, 4, 5, 6).runAll()
	r.expectSuccess(1)
}

func TestATaskRefusesAChangedModel(t *testing.T) {
	r := newRig(t)
	r.start()
	j := r.job(1)
	r.changeModel()
	j.runAll()
	if err := <-r.ended; !errors.As(err, new(*study.ChangedError)) || len(r.points) > 0 {
		t.Errorf("the sweep gave %v and %d points", err, len(r.points))
	}
	if log := strings.Join(j.logEnd(0), "\n"); !strings.Contains(log, "changed") {
		t.Errorf("the task's log is %q", log)
	}
}

func TestARefusalIsPassedOn(t *testing.T) {
	r := newRig(t)
	r.write("refusal", "sbatch: error: invalid partition specified: none")
	r.start()
	r.expectError("invalid partition specified")
}

func TestWithoutSlurm(t *testing.T) {
	r := newRig(t)
	t.Setenv("PATH", t.TempDir())
	r.start()
	r.expectError("there is no sbatch on the PATH")
}
