// Limits is the program behind `make bench-limits`. It checks what docs/limits.md promises, on the real binary
// under a cap on its address space: that a model beyond a limit is refused quickly and with its place (refusals.go),
// and that ten times the size costs about ten times the time and memory (growth.go).
// The tests try the cheap ones of the same models, without a clock.
//
//	limits [-only PATTERN] SOJOURN
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

const (
	capKilobytes       = 4_000_000
	mostSeconds        = 2.0 // of processor time, for a refusal
	mostSecondsFilling = 30.0
	mostGrowth         = 25.0 // for ten times the size: caches and the collector add to 10, and a square gives 100
	leastSeconds       = 0.02 // a shorter time counts as this, since it is mostly noise
	leastMegabytes     = 16.0 // likewise: the collector does not start below it
)

type bench struct {
	sojourn  string
	only     *regexp.Regexp
	failures int
}

func main() {
	only := flag.String("only", "", "try only the lines that match this, such as ^refusal, ^growth or brackets")
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	if err != nil || flag.NArg() != 1 {
		flag.Usage()
		os.Exit(2)
	}
	b := &bench{sojourn: flag.Arg(0), only: pattern}
	if err := errors.Join(b.tryRefusals(), b.tryGrowths()); err != nil {
		fmt.Fprintln(os.Stderr, "limits:", err)
		os.Exit(1)
	} else if b.failures > 0 {
		fmt.Println(b.failures, "failed")
		os.Exit(1)
	}
}

// each calls try for the commands that are asked for, and prints its figures and its verdict.
func (b *bench) each(title string, commands []string, try func(command string) (figures string, verdict, err error)) error {
	for _, command := range commands {
		label := fmt.Sprintf("%s: %.20s", title, command)
		if !b.only.MatchString(label) {
			continue
		}
		figures, verdict, err := try(command)
		if err != nil {
			return fmt.Errorf("%s: %w", label, err)
		}
		if fmt.Printf("%-64s %s\n", label, figures); verdict != nil {
			b.failures++
			fmt.Println("    FAILED:", strings.ReplaceAll(verdict.Error(), "\n", " "))
		}
	}
	return nil
}

func (b *bench) tryRefusals() (failure error) {
	for _, r := range refusals() {
		title, allowed := "refusal "+r.name, mostSeconds
		if r.cost == filling {
			title, allowed = "filling "+r.name, mostSecondsFilling
		}
		failure = errors.Join(failure, b.each(title, r.commands, func(command string) (string, error, error) {
			o, err := b.run(r.files(), command, 2*allowed+2)
			verdict := r.judge(command, o.status, o.stderr)
			if verdict == nil && o.seconds > allowed {
				verdict = fmt.Errorf("it takes over %g s", allowed)
			}
			return fmt.Sprintf("%6.2f s %5.0f MB", o.seconds, o.megabytes), verdict, err
		}))
	}
	return failure
}

func (b *bench) tryGrowths() (failure error) {
	// What it costs to start would hide a part of the growth.
	idle, err := b.run(poosl(idleClass, oneInstance), "check", 10)
	if err != nil {
		return err
	}
	for _, g := range growths() {
		failure = errors.Join(failure, b.each(fmt.Sprintf("growth %s, %d", g.name, g.size), g.commands, func(command string) (string, error, error) {
			small, err := b.run(g.files(g.size), command, 10)
			if err != nil {
				return "", nil, err
			}
			seconds, megabytes := max(small.seconds-idle.seconds, leastSeconds), max(small.megabytes-idle.megabytes, leastMegabytes)
			large, err := b.run(g.files(10*g.size), command, min(mostGrowth*seconds+1, 15))
			slower, larger := (large.seconds-idle.seconds)/seconds, (large.megabytes-idle.megabytes)/megabytes
			verdict := errors.Join(g.judge(small.status, small.stderr), g.judge(large.status, large.stderr))
			if verdict == nil && max(slower, larger) > mostGrowth {
				verdict = fmt.Errorf("it grows more than %g times", mostGrowth)
			}
			return fmt.Sprintf("%6.2f s %5.0f MB at ten times: %4.1fx %4.1fx", large.seconds, large.megabytes, slower, larger), verdict, err
		}))
	}
	return failure
}

// An outcome is how one command has ended.
type outcome struct {
	status             int
	stderr             string
	seconds, megabytes float64
}

// run lets GNU time take the peak memory, since a child of this process would start with this process's peak.
func (b *bench) run(files []file, command string, patience float64) (o outcome, err error) {
	dir, err := os.MkdirTemp("", "sojourn-limits")
	if err != nil {
		return o, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // it holds nothing of value
	arguments, err := write(dir, files, command)
	if err != nil {
		return o, err
	}
	var stderr strings.Builder
	peak := filepath.Join(dir, "peak")
	script := fmt.Sprintf(`ulimit -v %d; ulimit -t %.0f; exec /usr/bin/time -q -f %%M -o "$0" "$@"`, capKilobytes, patience+0.5)
	process := exec.Command("sh", append([]string{"-c", script, peak, b.sojourn}, arguments...)...)
	process.Stderr = &stderr
	if err := process.Run(); process.ProcessState == nil {
		return o, err
	}
	state := process.ProcessState
	o = outcome{status: state.ExitCode(), stderr: stderr.String(), seconds: (state.UserTime() + state.SystemTime()).Seconds()}
	text, err := os.ReadFile(peak)
	if err != nil {
		return o, err
	}
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	o.megabytes = kilobytes * 1024 / 1e6
	return o, err
}
