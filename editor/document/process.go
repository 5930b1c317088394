package document

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"
)

// A process names a running program. Numbers are used again, so where the system tells when it started, that counts too.
type process struct {
	ID      int    `json:"id"`
	Started string `json:"started"`
}

func thisProcess() process { return process{os.Getpid(), startOf(os.Getpid())} }

// startOf returns "" where there is no /proc, and for a process that has ended.
func startOf(id int) string {
	const stateField, startField = 0, 19 // counted from the end of the program's name
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", id))
	fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
	if len(fields) <= startField || string(fields[stateField]) == "Z" {
		return ""
	}
	return string(fields[startField])
}

func (p process) isRunning() bool {
	if p.Started != "" {
		return startOf(p.ID) == p.Started
	}
	found, err := os.FindProcess(p.ID)
	if err != nil || runtime.GOOS == "windows" {
		return err == nil
	}
	return !errors.Is(found.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
