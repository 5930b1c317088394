//go:build linux && cgo && !nogui

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// windowPatience is generous, since a test that passes never waits for it.
const windowPatience = 3 * time.Minute

// A desk is the real program and an X server of its own.
type desk struct {
	testing.TB
	program string
	env     []string
	home    string
	running *os.Process // the latest window
	frame   []byte      // the X server's pixels, as an XWD file that it keeps up to date
}

func buildProgram(t testing.TB) string {
	program := filepath.Join(t.TempDir(), "sojourn")
	if out, err := exec.Command("go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("building: %v\n%s", err, out)
	}
	return program
}

func deskFor(t testing.TB, program string, env ...string) *desk {
	home := t.TempDir()
	// An address that is no bus keeps Fyne from starting or finding the user's own.
	base := []string{"PATH=" + os.Getenv("PATH"), "HOME=" + home, "DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(home, "none")}
	return &desk{TB: t, program: program, env: append(base, env...), home: home}
}

func deskWithDisplay(t testing.TB, program string) *desk {
	folder := t.TempDir()
	d := deskFor(t, program, "LIBGL_ALWAYS_SOFTWARE=1", "LANG=C.UTF-8", "DISPLAY="+startXvfb(t, folder))
	d.mapFrame(filepath.Join(folder, "Xvfb_screen0"))
	return d
}

func TestRealProgram(t *testing.T) {
	program := buildProgram(t)
	newDesk := func(t *testing.T, env ...string) *desk { return deskFor(t, program, env...) }

	t.Run("the example runs in the window until it is accurate", func(t *testing.T) {
		d := deskWithDisplay(t, program)
		folder := t.TempDir()
		d.output(program, "examples", "mm1", folder)
		exited := d.launch(filepath.Join(folder, "mm1.poosl"))

		window := d.awaitTitle("mm1.poosl (ready) - Sojourn", exited)
		d.output("xdotool", "mousemove", "--window", window, "54", "45", "click", "1") // the Run button
		d.awaitTitle("mm1.poosl (accurate) - Sojourn", exited)
		d.output("xdotool", "key", "ctrl+shift+r")
		d.awaitTitle("mm1.poosl (ready) - Sojourn", exited)

		d.keys("ctrl+q")
		d.awaitExit(exited)
	})

	t.Run("a queue is drawn, saved, run and reopened", func(t *testing.T) { drawQueue(deskWithDisplay(t, program)) })
	t.Run("a protocol is drawn as statecharts, and has the throughput of its closed form", func(t *testing.T) { drawProtocol(deskWithDisplay(t, program)) })
	t.Run("a breakpoint is run to, and a step back shows the old value", func(t *testing.T) { breakAndGoBack(deskWithDisplay(t, program)) })
	t.Run("a variable is measured by a right click, until it is accurate", func(t *testing.T) { measureVariable(deskWithDisplay(t, program)) })
	t.Run("a study is made and run, and has the losses of its closed form", func(t *testing.T) { sweepBuffer(deskWithDisplay(t, program)) })
	t.Run("a Markov chain is drawn, solved and run to its closed form", func(t *testing.T) { drawChain(deskWithDisplay(t, program)) })
	t.Run("a queueing network is drawn, solved and run to its closed form", func(t *testing.T) { drawNetwork(deskWithDisplay(t, program)) })
	t.Run("a tree of blocks is drawn, solved and run to its known response", func(t *testing.T) { drawArchitecture(deskWithDisplay(t, program)) })
	t.Run("a protocol machine is drawn, solved and run to its closed form", func(t *testing.T) { drawMachine(deskWithDisplay(t, program)) })
	t.Run("unsaved work survives a kill", func(t *testing.T) { killAndRecover(deskWithDisplay(t, program)) })

	t.Run("without a display it says what to do", func(t *testing.T) {
		for _, display := range []string{"", "not a display"} {
			out, err := newDesk(t, "DISPLAY="+display).command(program).CombinedOutput()
			if err == nil || !bytes.Contains(out, []byte("sojourn run FILE")) || bytes.Contains(out, []byte("goroutine")) {
				t.Errorf("DISPLAY=%q: %v\n%s", display, err, out)
			}
		}
	})

	t.Run("in any locale a command prints nothing from Fyne, and hands the locale on", func(t *testing.T) { checkLocales(t, program) })
}

// startXvfb returns the name of a new display, once that accepts clients.
func startXvfb(t testing.TB, frameFolder string) string {
	// Keys must not repeat, or they would when a busy machine stalls xdotool between a press and its release.
	server := exec.Command("Xvfb", "-r", "-ardelay", "60000", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", frameFolder)
	announcement, err := server.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := server.Start(); err != nil {
		t.Fatalf("%v; `make test` installs what this test needs", err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM) // unlike a kill, this lets it remove its socket
		_ = server.Wait()
	})
	number, err := bufio.NewReader(announcement).ReadString('\n')
	if err != nil {
		t.Fatalf("Xvfb named no display: %v", err)
	}
	return ":" + strings.TrimSpace(number)
}

func (d *desk) command(name string, arguments ...string) *exec.Cmd {
	command := exec.Command(name, arguments...)
	command.Env = d.env
	return command
}

func (d *desk) output(name string, arguments ...string) string {
	d.Helper()
	out, err := d.command(name, arguments...).CombinedOutput()
	if err != nil {
		d.Fatalf("%s %q: %v\n%s", name, arguments, err, out)
	}
	return strings.TrimSpace(string(out))
}

// launch opens the window. The channel tells how the program ended.
func (d *desk) launch(model ...string) <-chan error {
	var log bytes.Buffer
	program := d.command(d.program, model...)
	program.Stdout, program.Stderr = &log, &log
	if err := program.Start(); err != nil {
		d.Fatal(err)
	}
	d.running = program.Process
	exited := make(chan error, 1)
	go func() {
		defer close(exited)
		if err := program.Wait(); err != nil {
			exited <- fmt.Errorf("%w\n%s", err, &log)
		}
	}()
	d.Cleanup(func() {
		_ = program.Process.Kill() // it has usually ended
		if err := <-exited; strings.Contains(log.String(), "DATA RACE") {
			d.Error(log.String())
		} else if err != nil && d.Failed() {
			d.Log(err)
		}
	})
	return exited
}

func (d *desk) kill(exited <-chan error) {
	d.Helper()
	if err := d.running.Kill(); err != nil {
		d.Fatal(err)
	}
	if <-exited == nil {
		d.Fatal("the program had already quit")
	}
}

func (d *desk) awaitExit(exited <-chan error) {
	d.Helper()
	select {
	case err := <-exited:
		if err != nil {
			d.Errorf("after Quit: %v", err)
		}
	case <-time.After(windowPatience):
		d.Fatal("Quit did not end the program")
	}
}

// awaitTitle returns the window, once it is on screen with that title.
func (d *desk) awaitTitle(want string, exited <-chan error) (window string) {
	d.Helper()
	title, deadline := "", time.After(windowPatience)
	for {
		if found, err := d.command("xdotool", "search", "--onlyvisible", "--name", "Sojourn$").Output(); err == nil {
			window = strings.Fields(string(found))[0]
			if title = d.output("xdotool", "getwindowname", window); title == want {
				return window
			}
		}
		select {
		case err := <-exited:
			d.Fatalf("the program ended before its title was %q: %v", want, err)
		case <-deadline:
			d.Fatalf("the title is %q, want %q", title, want)
		case <-time.After(100 * time.Millisecond):
		}
	}
}
