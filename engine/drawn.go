package engine

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"sojourn/engine/internal/assist"
	"sojourn/engine/internal/interchange"
	"sojourn/engine/internal/load"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// drawn is the part of a model that is written in TOML. It is translated, and that text parsed, only when a run or a
// view needs it, so that a model of any size can be checked and solved without.
type drawn struct {
	file        *kind.File
	imported    *interchange.Import // nil unless the file is XML
	translation func() (kind.Translation, error)
	generated   func() (*Model, error)
	latest      atomic.Pointer[Model] // from With, which replications all call with the same settings
}

// parameterClass is what the parameters of a TOML model count as.
const parameterClass = "Real"

// IsTOML reports whether [Load] takes a file for one of the [Kinds], by its name.
func IsTOML(path string) bool { return strings.EqualFold(filepath.Ext(path), ".toml") }

// GeneratedPath returns the name that places in the POOSL of a TOML model have. There is no such file.
func GeneratedPath(path string) string {
	return "<generated>/" + withoutExtension(filepath.Base(path)) + ".poosl"
}

func loadDrawn(path string, o LoadOptions) (*Model, error) {
	text, err := load.Options{Texts: o.Texts}.Read(path)
	if err != nil {
		return nil, err
	}
	source := syntax.NewSource(path, strings.TrimPrefix(text, "\uFEFF"))
	return newDrawn(kind.Load(source, kinds, nil), LoadOptions{IncludeDirs: slices.Clone(o.IncludeDirs), BasicClasses: o.BasicClasses}), nil
}

var emptyModel = sync.OnceValue(func() *Model { return newModel("", LoadOptions{}, load.FromText("", "", load.Options{})) })

func newDrawn(file *kind.File, o LoadOptions) *Model {
	m, d := *emptyModel(), &drawn{file: file}
	if m.path, m.options, m.drawn = file.Source.Path, o, d; file.HasErrors() {
		m.errors = file.Problems
	}
	d.translation, d.generated = sync.OnceValues(d.translate), sync.OnceValues(d.generate)
	m.warnings = func() []syntax.Problem { return file.Problems }
	m.structure = func() *structure { return m.asPOOSL().structure() }
	m.names = func() *assist.Index { return m.asPOOSL().names() }
	return &m
}

func (d *drawn) translate() (kind.Translation, error) {
	if d.file.HasErrors() {
		return kind.Translation{}, d.file.Problems[0]
	}
	return d.file.Model.Translate()
}

func (d *drawn) generate() (*Model, error) {
	t, err := d.translation()
	if err != nil {
		return nil, err
	}
	path := d.file.Source.Path
	m := newModel(path, LoadOptions{}, load.FromText(GeneratedPath(path), t.Text, load.Options{OnlyEmbedded: true}))
	if m.origin = newOrigin(d.file.Source, t, m); m.HasErrors() {
		return nil, fmt.Errorf("%s cannot be simulated, since its POOSL is refused: %w", path, m.errors[0])
	}
	return m, nil
}

// asPOOSL returns the model that holds the classes: the translation if there is one, and else the model itself.
func (m *Model) asPOOSL() *Model {
	if m.drawn == nil {
		return m
	} else if generated, err := m.drawn.generated(); err == nil {
		return generated
	}
	return emptyModel()
}

// Kind returns the name of the model's kind. It is "" for POOSL, and for a TOML file that names no known kind.
func (m *Model) Kind() string {
	if m.drawn == nil {
		return ""
	}
	return m.drawn.file.Kind.Name
}

// TOML returns the file of a TOML model, even one with errors, or nil for POOSL.
func (m *Model) TOML() *kind.File {
	if m.drawn == nil {
		return nil
	}
	return m.drawn.file
}

// Drawn returns what the model's kind has read, which is incomplete if there are errors, or nil if it has no kind.
func (m *Model) Drawn() kind.Model {
	if m.drawn == nil {
		return nil
	}
	return m.drawn.file.Model
}

// Translation returns the POOSL of a TOML model, with what ties it to the drawing. For a POOSL model it has only the
// text of the top file.
func (m *Model) Translation() (kind.Translation, error) {
	if m.drawn == nil {
		return kind.Translation{Text: m.set.Top.Source.Text}, nil
	}
	return m.drawn.translation()
}

// POOSL returns the text of [Model.Translation].
func (m *Model) POOSL() (string, error) {
	t, err := m.Translation()
	return t.Text, err
}

// Generated returns the files that a run executes, as [Model.Files] does. For a TOML model these are the libraries and
// then its POOSL, which has the [GeneratedPath] and counts as embedded.
func (m *Model) Generated() ([]File, error) {
	if m.drawn == nil {
		return m.Files(), nil
	}
	generated, err := m.drawn.generated()
	if err != nil {
		return nil, err
	}
	files := generated.Files()
	files[len(files)-1].Embedded = true
	return files, nil
}

// Behaviour returns the text of the top file. For a TOML model it is in a form without comments, layout, probes and
// studies, which changes only if the model does.
func (m *Model) Behaviour() string {
	if m.drawn == nil {
		return m.set.Top.Source.Text
	}
	return m.drawn.file.Behaviour()
}

// With returns the model with some settings made, on top of which a run or a solver can make its own.
// A TOML model is read anew, and the error holds a [syntax.Problem] for each thing that the settings make wrong.
func (m *Model) With(settings []Setting) (*Model, error) {
	if err := m.checkRunnable(); err != nil {
		return nil, err
	} else if len(settings) == 0 {
		return m, nil
	}
	all := slices.Concat(m.preset, settings)
	if m.drawn != nil {
		if latest := m.drawn.latest.Load(); latest != nil && slices.Equal(latest.preset, all) {
			return latest, nil
		}
	}
	if err := m.checkSettings(settings); err != nil {
		return nil, err
	} else if m.drawn == nil {
		with := *m
		with.preset = all
		return &with, nil
	}
	with := newDrawn(m.drawn.file.With(valuesOf(all)), m.options)
	with.drawn.imported = m.drawn.imported
	if with.preset = all; with.HasErrors() {
		list := make([]error, len(with.errors))
		for i, problem := range with.errors {
			list[i] = problem
		}
		return nil, errors.Join(list...)
	}
	m.drawn.latest.Store(with)
	return with, nil
}

func valuesOf(settings []Setting) map[string]string {
	values := make(map[string]string)
	for _, s := range settings {
		values[s.Name] = s.Value
	}
	return values
}

func (m *Model) checkSettings(settings []Setting) error {
	for _, s := range settings {
		if err := m.CheckSetting(s); err != nil {
			return err
		}
	}
	return nil
}

func (d *drawn) settables() (list []Settable) {
	for _, p := range d.file.Parameters {
		list = append(list, Settable{Name: p.Name, Type: parameterClass, Value: p.Text})
	}
	return list
}

// checkDrawnOptions leaves out what depends on the values of the settings, which is the fault of one point of a sweep.
func (m *Model) checkDrawnOptions(o Options) error {
	if err := cmp.Or(o.Validate(), m.checkSettings(o.Set)); err != nil {
		return err
	}
	for _, q := range o.Requirements {
		if err := q.Validate(); err != nil {
			return err
		}
	}
	_, err := m.measuresOf(Options{Probes: o.Probes})
	return err
}

func (m *Model) generatedWith(settings []Setting) (*Model, error) {
	with, err := m.With(settings)
	if err != nil {
		return nil, err
	}
	return with.drawn.generated()
}

func (m *Model) plainDrawn(settings []Setting) (string, error) {
	generated, err := m.generatedWith(settings)
	if err != nil {
		return "", err
	} else if system := generated.classes.System; system != nil && system.HasMultiples {
		return generated.Plain(nil)
	}
	return generated.POOSL()
}

// openEndedSteps is the length of a run that has nothing to wait for and no limit.
const openEndedSteps = 1_000_000

func (m *Model) startDrawn(o Options) (*Run, error) {
	generated, err := m.generatedWith(o.Set)
	if err != nil {
		return nil, err
	}
	origin := *generated.origin
	if o.Set = nil; o.Transient {
		origin.fixed, origin.fixedNames, origin.notes = nil, nil, nil // they hold for the long run
	}
	notes, warnings := m.drawn.importRemarks()
	origin.notes = slices.Concat(origin.notes, notes, warnings)
	if origin.isOpenEnded && o.Until == 0 && o.Steps == 0 && !o.KeepGoing && len(o.Probes) == 0 {
		o.Steps = openEndedSteps
		origin.notes = append(slices.Clip(origin.notes), fmt.Sprintf("the model has no result to wait for, so a run without a limit takes at most %d steps", o.Steps))
	}
	r, err := generated.Start(o)
	if err == nil {
		r.origin = &origin
	}
	return r, err
}
