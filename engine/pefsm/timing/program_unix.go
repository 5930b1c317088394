//go:build unix

package timing

import (
	"os/exec"
	"syscall"
)

// startGroup starts a command out of the reach of the terminal's Ctrl-C, and returns what kills all that it has started.
func startGroup(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	kill = func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // it fails if the group is gone already
	cmd.Cancel = func() error {
		kill()
		return cmd.Process.Kill()
	}
	return kill, cmd.Start()
}
