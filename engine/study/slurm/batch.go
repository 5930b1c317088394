package slurm

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"sojourn/engine/atomicfile"
)

const (
	batchFormat  = 1
	batchFolder  = "slurm" // within the store
	batchEnding  = ".json"
	scriptEnding = ".sh"
)

// A batch is one job array. Its file is written before it is submitted, so no job of ours is ever without one.
type batch struct {
	Format   int    `json:"format"`
	Store    string `json:"store"`
	Identity string `json:"identity"` // of the model and the plan
	Tasks    int    `json:"tasks"`
	Points   []int  `json:"points"`

	name string // unique, and the start of the names of its files
}

func newBatch(store, identity string, points []int, tasks int) *batch {
	return &batch{batchFormat, store, identity, tasks, points, "batch-" + strings.ToLower(rand.Text()[:12])}
}

func readBatch(path string) (*batch, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	b := &batch{name: strings.TrimSuffix(filepath.Base(path), batchEnding)}
	if err := json.Unmarshal(text, b); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	if b.Format != batchFormat || b.Tasks < 1 {
		return nil, fmt.Errorf("%s is not a batch of this version of Sojourn", path)
	}
	return b, nil
}

// earlierBatches returns those that were submitted from this store, and not from one that it is a copy of.
// One that cannot be read was cut off before it was submitted, or else its tasks cannot read it either.
func earlierBatches(store string) (batches []*batch) {
	here, _ := os.Stat(store)
	entries, _ := os.ReadDir(filepath.Join(store, batchFolder))
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != batchEnding {
			continue
		}
		b, err := readBatch(filepath.Join(store, batchFolder, entry.Name()))
		if err != nil {
			continue
		}
		if there, err := os.Stat(b.Store); err == nil && os.SameFile(here, there) {
			batches = append(batches, b)
		}
	}
	return batches
}

// pointsOf deals the points out like cards, since neighbours tend to be equally slow.
func (b *batch) pointsOf(task int) (points []int) {
	for i := task; i < len(b.Points); i += b.Tasks {
		points = append(points, b.Points[i])
	}
	return points
}

func (b *batch) path(ending string) string { return filepath.Join(b.Store, batchFolder, b.name+ending) }
func (b *batch) log(task int) string       { return b.path(fmt.Sprintf("-%d.log", task)) }

func (b *batch) write(command []string) error {
	text, err := json.Marshal(b)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(b.Store, batchFolder), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(atomicfile.Bytes(b.path(batchEnding), text), atomicfile.Bytes(b.path(scriptEnding), []byte(b.script(command))))
}

func (b *batch) remove() {
	_ = os.Remove(b.path(batchEnding))
	_ = os.Remove(b.path(scriptEnding))
}

// script holds no parameter of the study, only paths. sbatch reads no #SBATCH line after the first command,
// and so none within a path.
func (b *batch) script(command []string) string {
	const task = `"$SLURM_ARRAY_TASK_ID"`
	var words []string
	for _, word := range command {
		words = append(words, quote(word))
	}
	return "#!/bin/sh\n" +
		"exec >>" + quote(b.path("-")) + task + ".log 2>&1\n" +
		"exec " + strings.Join(words, " ") + " " + quote(b.path(batchEnding)) + " " + task + "\n"
}

// quote makes one word of the shell of any text. It leaves no CR LF together, for which sbatch rejects a script.
func quote(text string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\r", "\r''").Replace(text) + "'"
}

// sbatchArgs puts the user's options after the defaults that they may override, and before what they may not.
func (b *batch) sbatchArgs(o Options) []string {
	// Slurm adds to the log why it ended a task. No pattern can name a path with a backslash, though.
	output := strings.ReplaceAll(b.path("-"), "%", "%%") + "%a.log"
	if strings.Contains(output, `\`) {
		output = os.DevNull
	}
	array := "--array=0-" + strconv.Itoa(b.Tasks-1)
	if o.throttle > 0 {
		array += "%" + strconv.Itoa(o.throttle)
	}
	args := append([]string{"--parsable", "--job-name=sojourn", "--output=" + output}, o.args...)
	// The first of these is the one to be swallowed by a last option that lacks its value.
	return append(args, "--parsable", "--open-mode=append", array, b.path(scriptEnding))
}

// logEnd returns the last lines of a task's log.
func (b *batch) logEnd(task int) []string {
	const mostBytes, mostLines = 4096, 12
	file, err := os.Open(b.log(task))
	if err != nil {
		return nil
	}
	defer file.Close()
	_, _ = file.Seek(-mostBytes, io.SeekEnd) // fails, and stays at the start, in a shorter file
	text, _ := io.ReadAll(io.LimitReader(file, mostBytes))
	lines := strings.FieldsFunc(strings.ToValidUTF8(string(text), ""), func(r rune) bool { return r == '\n' })
	return lines[max(0, len(lines)-mostLines):]
}
