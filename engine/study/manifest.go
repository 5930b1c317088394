package study

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"sojourn/engine"
	"sojourn/engine/atomicfile"
)

const (
	format       = 1
	manifestName = "study.json"
)

// A manifest says what the points of a store are the results of, and is enough to compute more of them.
// Its paths are absolute. Those under the model's folder are compared as relative ones, so that a project can move.
type manifest struct {
	Format       int      `json:"format"`
	Identity     string   `json:"identity"` // the hash of the inputs
	Inputs       []input  `json:"inputs"`
	Points       int      `json:"points"`
	Parameters   []string `json:"parameters"`
	Plan         Plan     `json:"plan"`
	Model        string   `json:"model"`
	IncludeDirs  []string `json:"includeDirs"`
	BasicClasses string   `json:"basicClasses"`
	WorkDir      string   `json:"workDir"`
	PortsFile    string   `json:"portsFile"`
	AllowFiles   []string `json:"allowFiles"`
	AllowNetwork bool     `json:"allowNetwork"`

	Environment []engine.Setting `json:"environment"`
}

// An input is something that results depend on.
type input struct {
	Name string `json:"name"`
	Hash string `json:"hash"` // "" for a file that cannot be read
}

// A ChangedError is the refusal to add to points that are the results of something else.
type ChangedError struct {
	Folder  string
	Changes []string // what has changed, such as "model.poosl" or "the seed"
}

func (e *ChangedError) Error() string {
	return fmt.Sprintf("the unfinished sweep in %s cannot go on, because this has changed since it began: %s. "+
		"Undo that to resume it, or start afresh with --fresh", e.Folder, strings.Join(e.Changes, ", "))
}

func hashOf[T any](value T) string {
	text, _ := json.Marshal(value) // plain data, whose numbers have been checked
	return fmt.Sprintf("%x", sha256.Sum256(text))[:32]
}

func hashOfList[T any](list []T) string { return hashOf(append([]T{}, list...)) }

// inputs leaves out the name, the requirements and the objectives, which change no run.
func (p Plan) inputs() []input {
	set := slices.Clone(p.Set)
	slices.SortStableFunc(set, func(a, b engine.Setting) int { return cmp.Compare(a.Name, b.Name) })
	inputs := []input{
		{"the varied values", hashOfList(p.Vary)},
		{"the settings", hashOfList(set)},
		{"the seed", hashOf(p.Seed)},
		{"the limits", hashOf(fmt.Sprint(p.Until, p.Steps))},
		{"the accuracy", hashOf(fmt.Sprint(p.Accuracy, p.Confidence, p.Precision))},
		{"the estimator", hashOf(cmp.Or(p.Estimator, engine.Adaptive))},
		{"the number of replications", hashOf(p.Replications)},
		{"the probes", hashOfList(p.Probes)},
		{"the captures", hashOfList(p.Captures)},
	}
	if p.Solve != "" { // a plan without the solver keeps the hash, and so the store, that it always had
		inputs = append(inputs, input{"the use of the solver", hashOf(fmt.Sprintln(p.Solve, p.Method, p.MaxStates))})
	}
	return inputs
}

// DefaultFolder returns MODEL.studies/NAME-HASH beside the model. The hash is of the plan without its requirements
// and objectives, so each sweep finds its own points again, and no others.
func DefaultFolder(modelPath string, p Plan) string {
	inputs := p.inputs()
	if p.Rows != "" {
		inputs = append(inputs, input{Name: relativeTo(absolute(modelPath), absolute(p.Rows))})
	}
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '-'
	}, fmt.Sprintf("%.40s", p.Name))
	name = cmp.Or(strings.Trim(name, "-"), "sweep") + "-" + hashOf(inputs)[:10]
	return filepath.Join(strings.TrimSuffix(modelPath, filepath.Ext(modelPath))+".studies", name)
}

// absolute leaves "" as it is.
func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil && path != "" {
		return full
	}
	return path
}

func allAbsolute(paths []string) (all []string) {
	for _, path := range paths {
		all = append(all, absolute(path))
	}
	return all
}

// relativeTo shortens a path under the folder of the model.
func relativeTo(model, path string) string {
	if short, err := filepath.Rel(filepath.Dir(model), path); err == nil && filepath.IsLocal(short) {
		return filepath.ToSlash(short)
	}
	return path
}

func newManifest(s Sweep, rows *table, g *grid, in engine.Inputs) manifest {
	load := s.Model.LoadOptions()
	m := manifest{
		Format: format, Points: g.size, Parameters: g.names, Plan: s.Plan, Environment: in.Environment,
		Model: absolute(s.Model.Path()), IncludeDirs: allAbsolute(load.IncludeDirs), BasicClasses: absolute(load.BasicClasses),
		WorkDir: absolute(cmp.Or(s.Options.WorkDir, ".")), PortsFile: absolute(in.PortsFile),
		AllowFiles: allAbsolute(s.Options.AllowFiles), AllowNetwork: s.Options.AllowNetwork,
	}
	m.Plan.Rows = absolute(m.Plan.Rows)
	m.Inputs = append(s.Plan.inputs(),
		input{"the version of Sojourn", hashOf(engine.Version)},
		input{"what the model may reach", hashOf(fmt.Sprint(m.AllowFiles, m.AllowNetwork))})
	for _, file := range s.Model.Files() {
		name := "the library " + filepath.Base(file.Source.Path)
		if !file.Embedded {
			name = relativeTo(m.Model, absolute(file.Source.Path))
		}
		text := file.Source.Text
		if s.Model.Kind() != "" && !file.Embedded { // its layout and its studies are in the same file, and change no result
			text = s.Model.Behaviour()
		}
		m.Inputs = append(m.Inputs, input{name, hashOf([]byte(text))})
	}
	if rows != nil {
		m.Inputs = append(m.Inputs, input{relativeTo(m.Model, m.Plan.Rows), hashOf(append([][]string{rows.names}, rows.rows...))})
	}
	if m.PortsFile != "" {
		m.Inputs = append(m.Inputs, input{relativeTo(m.Model, m.PortsFile), hashOfFile(m.PortsFile)})
	}
	for _, constant := range in.Environment {
		m.Inputs = append(m.Inputs, input{"${" + constant.Name + "}", hashOf(constant.Value)})
	}
	m.Identity = hashOf(m.Inputs)
	return m
}

// changesSince names the inputs that are new, different or gone.
func (m manifest) changesSince(old manifest) (names []string) {
	for _, in := range slices.Concat(m.Inputs, old.Inputs) {
		if slices.Contains(m.Inputs, in) != slices.Contains(old.Inputs, in) && !slices.Contains(names, in.Name) {
			names = append(names, in.Name)
		}
	}
	if len(names) == 0 && m.Identity != old.Identity {
		return []string{"the order of the model's files"}
	}
	return names
}

func readManifest(folder string) (m manifest, err error) {
	path := filepath.Join(folder, manifestName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return m, fmt.Errorf("%s holds no sweep: %w", folder, err)
	} else if err != nil {
		return m, err
	}
	switch err := json.Unmarshal(text, &m); {
	case m.Format > format:
		return m, fmt.Errorf("%s has format %d, which needs a later version of Sojourn", path, m.Format)
	case err != nil || m.Format != format || m.Identity != hashOf(m.Inputs) || m.Points < 1 || m.Points > MaxPoints:
		return m, fmt.Errorf("%s is damaged, or does not describe a sweep: remove its folder, or use another", path)
	}
	return m, nil
}

// write replaces the manifest in one step.
func (m manifest) write(folder string) error {
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(atomicfile.Bytes(filepath.Join(folder, manifestName), append(text, '\n')))
}

// Identity returns the hash of all that the points in a folder depend on, but for the data files that they read.
func Identity(folder string) (string, error) {
	m, err := readManifest(folder)
	return m.Identity, err
}

func hashOfFile(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a pipe would block
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:16])
}

// dataFiles hashes the files that points read, once for as long as a file stays as it is.
type dataFiles struct {
	workDir string // with its links resolved, as in the paths that runs report
	lock    sync.Mutex
	known   map[string]hashed
}

type hashed struct{ stamp, hash string }

func newDataFiles(workDir string) *dataFiles {
	if resolved, err := filepath.EvalSymlinks(workDir); err == nil {
		workDir = resolved
	}
	return &dataFiles{workDir: workDir, known: make(map[string]hashed)}
}

// now returns a file as an input. The name is relative to the working folder if it can be,
// so that a sweep which is resumed from another folder is checked against the files that it would read there.
func (d *dataFiles) now(path string) input {
	const mostKnown = 1024
	if !filepath.IsAbs(path) {
		path = filepath.Join(d.workDir, path)
	}
	in := input{Name: path}
	if short, err := filepath.Rel(d.workDir, path); err == nil {
		in.Name = filepath.ToSlash(short)
	}
	info, err := os.Stat(path)
	if err != nil {
		return in
	}
	stamp := fmt.Sprint(info.Size(), info.ModTime().UnixNano())
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.known[path].stamp != stamp {
		if len(d.known) >= mostKnown {
			clear(d.known)
		}
		d.known[path] = hashed{stamp, hashOfFile(path)}
	}
	in.Hash = d.known[path].hash
	return in
}

// changed adds to some names those of the files that are no longer as a point read them.
func (d *dataFiles) changed(names []string, reads []input) []string {
	const mostNames = 8
	for _, read := range reads {
		if len(names) < mostNames && !slices.Contains(names, read.Name) && d.now(read.Name).Hash != read.Hash {
			names = append(names, read.Name)
		}
	}
	return names
}
