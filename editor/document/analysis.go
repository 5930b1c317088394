package document

import (
	"slices"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// Model returns the model of the text as it is, and loads it now if need be. That is no event.
func (d *Document) Model() *engine.Model {
	if _, current := d.Known(); !current {
		d.adopt(d.loader()(), d.revision)
	}
	return d.known
}

// Known returns the latest model that was loaded, or nil, and whether the text is still that. It never loads.
func (d *Document) Known() (m *engine.Model, current bool) {
	return d.known, d.known != nil && d.knownRevision == d.revision
}

// LastGood returns the latest model that was loaded and has no syntax error, or nil.
func (d *Document) LastGood() *engine.Model {
	if d.known == nil {
		d.Model()
	}
	return d.lastGood
}

// Problems returns those of the Known model, and those of the layout's file.
func (d *Document) Problems() []syntax.Problem {
	if d.known == nil {
		d.Model()
	}
	return slices.Concat(d.known.Problems(), d.sidecar.problems)
}

// LayoutProblems returns those of the layout's file alone.
func (d *Document) LayoutProblems() []syntax.Problem { return slices.Clone(d.sidecar.problems) }

// Analysis returns work that loads and checks the text as it is now, on any goroutine. What that returns must be called
// on the document's own. Unless the text has changed in between, it makes the result Known, with an Analysed event.
func (d *Document) Analysis() (work func() (adopt func())) {
	load, revision := d.loader(), d.revision
	if known, current := d.Known(); current {
		load = func() *engine.Model { return known }
	}
	return func() func() {
		model := load()
		model.Problems() // both are kept, so this takes their cost off the document's goroutine
		model.System()
		return func() {
			if revision != d.revision {
				return
			}
			if _, current := d.Known(); !current {
				d.adopt(model, revision)
			}
			d.announce(Event{Analysed: true})
		}
	}
}

func (d *Document) loader() func() *engine.Model {
	path, texts := d.path, make(map[string]string, len(d.files))
	for name, f := range d.files {
		texts[name] = f.text
	}
	return func() *engine.Model {
		model, _ := engine.Load(path, engine.LoadOptions{Texts: texts, IncludeDirs: d.includeDirs}) // it fails only on a top file that is not given
		return model
	}
}

// adopt takes a model of the current text, and the files that are new in it.
func (d *Document) adopt(model *engine.Model, revision int) {
	d.known, d.knownRevision = model, revision
	if model.Parses() {
		d.lastGood = model
	}
	if d.IsDrawn() {
		d.adoptGenerated(model)
		return
	}
	for _, loaded := range model.Files() {
		source := loaded.Source
		if d.files[source.Path] != nil {
			continue
		}
		f := newFile(source.Text)
		if f.readOnly = loaded.Embedded; !f.readOnly {
			// If it changed since the engine read it, or cannot be read again, the state stays unknown and so counts as changed.
			if again, err := readFile(source.Path); err == nil && again.text == source.Text {
				f = again
			}
		}
		d.files[source.Path] = f
	}
}
