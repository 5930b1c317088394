//go:build slurm && linux

package cli_test

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	maxArraySize = 3
	// patience is for a slow machine; a wait that succeeds takes a second or two.
	patience = 2 * time.Minute
)

const slurmConf = `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
SlurmUser=%[2]s
SlurmdUser=%[2]s
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MessageTimeout=30
KillWait=5
ReturnToService=2
MaxArraySize=%[5]d
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=main Nodes=node Default=YES State=UP
`

// startCluster starts a Slurm of one node on loopback, and points Slurm's commands at it until the test ends.
func startCluster(t *testing.T) {
	dir, err := os.MkdirTemp("", "slurm") // t.TempDir may be too long for a socket's name
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	me, err := user.Current()
	check(t, err)
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "SLURM_") || strings.HasPrefix(name, "SBATCH_") {
			t.Setenv(name, "")
			check(t, os.Unsetenv(name))
		}
	}
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	t.Setenv("SLURM_CONF", dir+"/slurm.conf")
	ports := freePorts(t, 2)
	check(t, os.WriteFile(dir+"/slurm.conf", fmt.Appendf(nil, slurmConf, dir, me.Username, ports[0], ports[1], maxArraySize), 0o600))
	check(t, os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))
	check(t, os.Mkdir(dir+"/spool", 0o700))

	daemons := []*process{startDaemon(t, dir, "munged", "--foreground", "--force", "--socket="+dir+"/munge.socket",
		"--key-file="+dir+"/munge.key", "--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")}
	awaitDaemons := func(what string, isReady func() bool) {
		await(t, what, func() bool {
			for _, daemon := range daemons {
				if daemon.hasEnded() {
					t.Fatalf("%s has stopped", daemon.cmd.Path)
				}
			}
			return isReady()
		})
	}
	awaitDaemons("munge's socket", func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	daemons = append(daemons, startDaemon(t, dir, "slurmctld", "-D"), startDaemon(t, dir, "slurmd", "-D", "-N", "node"))
	awaitDaemons("an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return string(state) == "idle\n"
	})
	t.Cleanup(func() { // a task would outlive slurmd
		slurmCommand(t, "scancel", "--partition=main")
		await(t, "an empty queue", func() bool { return len(queued(t, "%i")) == 0 })
	})
}

func freePorts(t *testing.T, n int) (ports []int) {
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func startDaemon(t *testing.T, dir, name string, args ...string) *process {
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	return startProcess(t, cmd)
}

// A process is one that the test started. It is stopped when the test ends, and its output shown if that failed.
type process struct {
	cmd   *exec.Cmd
	log   string
	ended chan struct{}
}

func startProcess(t *testing.T, cmd *exec.Cmd) *process {
	p := &process{cmd, filepath.Join(t.TempDir(), "log"), make(chan struct{})}
	log, err := os.Create(p.log)
	check(t, err)
	defer log.Close()
	cmd.Stdout, cmd.Stderr = log, log
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM} // for a test that is killed
	check(t, cmd.Start())
	go func() {
		_ = cmd.Wait()
		close(p.ended)
	}()
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		select {
		case <-p.ended:
		case <-time.After(10 * time.Second):
			_ = cmd.Process.Kill()
			<-p.ended
		}
		if t.Failed() {
			t.Logf("%s wrote:\n%s", cmd, readFile(t, p.log))
		}
	})
	return p
}

func (p *process) hasEnded() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) wait(t *testing.T) outcome {
	t.Helper()
	await(t, "the end of "+p.cmd.Path, p.hasEnded)
	return outcome{status: p.cmd.ProcessState.ExitCode(), stderr: readFile(t, p.log)}
}

func slurmCommand(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// queued lists the tasks in the queue, each in the given format of squeue.
func queued(t *testing.T, format string, filters ...string) []string {
	t.Helper()
	out := slurmCommand(t, "squeue", append(filters, "--noheader", "--array", "--format="+format)...)
	return strings.FieldsFunc(out, func(r rune) bool { return r == '\n' })
}

func await(t *testing.T, what string, isDone func() bool) {
	t.Helper()
	for began := time.Now(); !isDone(); time.Sleep(100 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
