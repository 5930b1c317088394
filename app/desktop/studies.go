package desktop

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/studyview"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/study"
)

const (
	firstStudy       = "Study"
	listedParameters = 16 // of more, the menu offers a search
	someReplications = 10
)

// studies is what the window keeps for the Study view.
type studies struct {
	view  *studyview.View
	start *command
	names []string // of the saved studies
	shown string   // if it is not among them, it is a blank study that its first change saves

	store   store
	running *sweeping // nil if no study is; one at a time has all the cores
	point   *pointRun // nil unless runs are those of a point
}

func (w *window) inStudy() bool { return w.hasModel() && w.browser.InStudy() }

// connectStudies builds the Study view, and returns its part of the Analyse menu.
func (w *window) connectStudies() []*fyne.MenuItem {
	s, c := &w.studies, &w.commands
	isAtRest := func() bool { return w.inStudy() && w.isStudySaved() && w.sweepOnShow() == nil }
	c.sweep = w.command("Sweep", controlShift(fyne.KeyW), w.hasModel, w.browser.ShowStudy)
	s.start = w.command("Start Study", control(fyne.KeyReturn), w.canStartStudy, w.startStudy)
	s.start.caption, s.start.forced = "Start", true
	stop := w.command("Stop Study", nil, func() bool { return s.running != nil && !s.running.Stopping }, w.stopStudy)
	open := w.command("Open Point as Run", nil, w.canOpenPoint, w.openPoint)
	add := w.command("New Study", nil, w.hasModel, func() { w.addStudy("New Study", blankStudy(firstStudy)) })
	stop.caption, open.caption, add.caption = "Stop", "Open as Run", "New"
	managing := []*fyne.MenuItem{
		w.item("Rename Study…", nil, isAtRest, w.renameStudy),
		w.item("Duplicate Study", nil, func() bool { return w.inStudy() && w.isStudySaved() }, func() { w.addStudy("Duplicate Study", w.plan()) }),
		w.item("Delete Study", nil, isAtRest, w.deleteStudy),
	}
	exports := w.studyExports()

	b := studyview.Buttons{
		Start: s.start.newButton(theme.MediaPlayIcon()), Stop: stop.newButton(theme.MediaStopIcon()), Open: open.newButton(nil),
		New: add.newButton(theme.ContentAddIcon()), Export: ui.NewButton("Export…", nil), Manage: ui.NewFlatButton("", theme.MoreHorizontalIcon(), nil),
	}
	b.Start.Importance, b.New.Importance = widget.HighImportance, widget.LowImportance
	b.Export.OnTapped = func() { w.showMenuUnder(b.Export, exports) }
	b.Manage.OnTapped = func() { w.showMenuUnder(b.Manage, managing) }
	s.view = studyview.New(w.post, w.inStudy, b)
	s.view.OnStudy, s.view.OnChosen, s.view.OnOpened = w.showStudy, w.refreshCommands, open.invoke
	s.view.Plan.OnChanged, s.view.Plan.OnAddParameter, s.view.Plan.OnChooseRows = w.changePlan, w.offerParameters, w.chooseRows
	w.browser.AddStudyView(s.view.Page, s.view.Bar, func(name string) {
		if name == "" {
			add.invoke()
		} else {
			w.showStudy(name)
		}
	})
	return []*fyne.MenuItem{
		c.sweep.item, w.item("Replications", nil, w.hasModel, w.showReplications),
		submenu("Study", slices.Concat([]*fyne.MenuItem{s.start.item, stop.item, open.item, w.connectPointRun(), separator(), add.item}, managing,
			[]*fyne.MenuItem{separator()}, exports)...),
	}
}

func blankStudy(name string) study.Plan { return study.Plan{Name: name, Seed: studyview.DefaultSeed} }

func (w *window) isStudySaved() bool { return slices.Contains(w.studies.names, w.studies.shown) }

// plan returns the study on show, as it is saved.
func (w *window) plan() study.Plan {
	plans := w.doc.Studies()
	if i := slices.IndexFunc(plans, func(p study.Plan) bool { return p.Name == w.studies.shown }); i >= 0 {
		return plans[i]
	}
	return blankStudy(w.studies.shown)
}

// forgetStudies is for another document.
func (w *window) forgetStudies() {
	s := &w.studies
	w.abandonSweep()
	s.names, s.shown, s.store = nil, firstStudy, store{busy: s.store.busy, homes: map[string]home{}, reads: s.store.reads + 1}
	s.view.Plan.Form.Revert()
	s.view.Forget()
	w.setPointRun(nil)
}

// followStudies brings the tree and the view in line with the document, in which Undo may have renamed or removed a study.
func (w *window) followStudies() {
	s := &w.studies
	before := s.names
	s.names = nil
	for _, plan := range w.doc.Studies() {
		s.names = append(s.names, plan.Name)
	}
	for i, old := range before {
		if len(before) == len(s.names) && !slices.Contains(s.names, old) && !slices.Contains(before, s.names[i]) {
			if s.store.homes[s.names[i]] = s.store.homes[old]; s.shown == old {
				s.shown = s.names[i]
			}
		}
	}
	if s.running != nil && !slices.Contains(s.names, s.running.Plan.Name) {
		w.abandonSweep()
	}
	if len(s.names) > 0 && !w.isStudySaved() {
		w.turnToStudy(s.names[max(0, min(slices.Index(before, s.shown), len(s.names)-1))])
	}
	w.carryPoints()
	s.view.List(s.names, s.shown)
	w.browser.ListStudies(s.names, s.shown)
	w.refreshStudy()
}

func (w *window) turnToStudy(name string) {
	if s := &w.studies; name != s.shown {
		s.shown, s.store.outcome, s.store.readFor, s.store.reads = name, studyview.Outcome{}, storeKey{}, s.store.reads+1
		s.view.Forget()
	}
}

func (w *window) showStudy(name string) {
	if err := w.studies.view.Plan.Form.Commit(); err != nil {
		defer w.browser.Refuse(err)
	}
	w.turnToStudy(name)
	w.browser.ShowStudy()
	w.followStudies()
}

// refreshStudy shows the study as it stands, if the view is in front.
func (w *window) refreshStudy() {
	if !w.inStudy() {
		w.studies.store.readFor = storeKey{} // a data file or the store may change meanwhile
		return
	}
	s, plan := &w.studies, w.plan()
	model, _ := w.doc.Known()
	w.readStore()
	outcome := w.outcome()
	s.view.Show(outcome, w.studyHint(plan, outcome))

	context := studyview.Context{Settables: model.Settables(), Methods: model.Methods(), Results: s.view.Results()}
	if len(context.Results) == 0 {
		context.Results = w.monitorNames()
	}
	context.Requirements = slices.DeleteFunc(w.doc.Requirements(), func(saved engine.Requirement) bool {
		return slices.ContainsFunc(plan.Requirements, func(own engine.Requirement) bool { return own.Name == saved.Name })
	})
	s.view.Plan.Show(plan, context)

	caption := "Start"
	switch {
	case outcome.Outdated != "":
		caption = "Start Anew"
	case !outcome.Running && !outcome.IsComplete() && len(outcome.Points) > 0:
		caption = "Go On"
	}
	if s.start.button.Text != caption {
		s.start.button.SetText(caption)
	}
	w.refreshControls()
}

func isBlank(p study.Plan) bool { return len(p.Vary) == 0 && p.Rows == "" && p.Replications == 0 }

func (w *window) studyHint(plan study.Plan, o studyview.Outcome) string {
	switch {
	case o.Running:
		return "The first point is running. Each appears here once it is accurate, or has reached a limit of the plan."
	case !w.canSweep():
		return "A study needs a model that can run. Its errors are under Problems, below the diagram."
	case w.studies.running != nil:
		return "The study " + w.studies.running.Plan.Name + " is running. This one can start once that has ended or been stopped."
	case isBlank(plan):
		return "A study runs the model for many values of its parameters. Choose Add Parameter, and then Start."
	}
	return "Press Start, and the points will appear here as curves and in a table."
}

// changePlan saves the study on show, unless the change makes it unsound.
func (w *window) changePlan(what string, plan study.Plan) error {
	if err := w.checkPlan(plan); err != nil {
		return err
	}
	plans := w.doc.Studies()
	if i := slices.Index(w.studies.names, w.studies.shown); i >= 0 {
		plans[i] = plan
	} else {
		plans = append(plans, plan)
	}
	return w.doc.Apply(document.Change{Name: what, Studies: &plans})
}

// checkPlan asks the model only about what is new, so that one fault never keeps the user from mending another.
func (w *window) checkPlan(plan study.Plan) error {
	model, _ := w.doc.Known()
	before := w.plan()
	var settings []engine.Setting
	for _, axis := range plan.Vary {
		if !slices.Contains(before.Vary, axis) {
			values, err := axis.Values()
			if err != nil {
				return errors.Unwrap(err) // without the name and the text, which stand beside it
			}
			for _, value := range values[:min(len(values), mostPoints)] {
				settings = append(settings, engine.Setting{Name: axis.Name, Value: value})
			}
		}
	}
	if w.solvable() {
		for _, s := range append(settings, added(plan.Set, before.Set)...) {
			if err := model.CheckSetting(s); err != nil {
				return err
			}
		}
		for _, p := range added(plan.Probes, before.Probes) {
			if err := model.CheckProbe(p); err != nil {
				return err
			}
		}
	}
	if isBlank(plan) || !isBlank(before) && before.Validate() != nil {
		return nil
	}
	return plan.Validate()
}

func added[T comparable](now, before []T) []T {
	return slices.DeleteFunc(slices.Clone(now), func(item T) bool { return slices.Contains(before, item) })
}

func (w *window) addStudy(what string, plan study.Plan) {
	if !w.commitFields("Cannot add a study") {
		return
	}
	plan.Name = freeName(plan.Name, func(name string) bool { return slices.Contains(w.studies.names, name) })
	delete(w.studies.store.homes, plan.Name)
	plans := append(w.doc.Studies(), plan)
	if err := w.doc.Apply(document.Change{Name: what, Studies: &plans}); err != nil {
		w.browser.Refuse(err)
		return
	}
	w.showStudy(plan.Name)
}

func (w *window) renameStudy() {
	w.dialogs.Prompt("Rename the study", "Its points go with it. The new name:", w.studies.shown, func(name string) error {
		plan := w.plan()
		if plan.Name = strings.Join(strings.Fields(name), " "); plan.Name == "" {
			return errors.New("a study needs a name")
		}
		return w.changePlan("Rename Study", plan)
	})
}

// deleteStudy leaves the points on disk, so that Undo brings them back too.
func (w *window) deleteStudy() {
	w.studies.view.Plan.Form.Revert()
	plans := slices.DeleteFunc(w.doc.Studies(), func(p study.Plan) bool { return p.Name == w.studies.shown })
	if err := w.doc.Apply(document.Change{Name: "Delete Study", Studies: &plans}); err != nil {
		w.browser.Refuse(err)
	}
}

// showReplications turns to the study that repeats a plain run, which it adds if there is none.
func (w *window) showReplications() {
	plans := w.doc.Studies()
	if i := slices.IndexFunc(plans, func(p study.Plan) bool { return len(p.Vary) == 0 && p.Rows == "" && !isBlank(p) }); i >= 0 {
		w.showStudy(plans[i].Name)
	} else {
		plan := blankStudy("Replications")
		plan.Replications = someReplications
		w.addStudy("New Study", plan)
	}
	if field, ok := w.studies.view.Plan.Form.Control("Replications").(fyne.Focusable); ok && w.inStudy() {
		w.Canvas().Focus(field)
	}
}

// offerParameters lists what can still be varied, with the values that the model gives.
func (w *window) offerParameters(button fyne.CanvasObject) {
	model, _ := w.doc.Known()
	varied := w.plan().Vary
	free := slices.DeleteFunc(model.Settables(), func(s engine.Settable) bool {
		return !studyview.CanVary(s) || slices.ContainsFunc(varied, func(a study.Axis) bool { return a.Name == s.Name })
	})
	var items []*fyne.MenuItem
	for _, s := range free[:min(len(free), listedParameters)] {
		label := s.Name
		if s.Value != "" {
			label = fmt.Sprintf("%s = %.24s", s.Name, s.Value)
		}
		if s.Within != "" {
			label += fmt.Sprintf(" in %.48s", strings.Join(strings.Fields(s.Within), " "))
		}
		items = append(items, fyne.NewMenuItem(label, func() {
			if err := w.vary(s); err != nil {
				w.browser.Refuse(err)
			}
			w.Canvas().Focus(w.studies.view.Plan.Field(s.Name))
		}))
	}
	other := "Another, by Name…"
	if len(free) > listedParameters {
		other = "Search " + numeral.Counted(len(free), "parameter") + "…"
	} else if len(free) == 0 {
		items = append(items, &fyne.MenuItem{Label: "Parameters that are numbers, truth values or texts are listed here", Disabled: true})
	}
	w.showMenuUnder(button, append(items, separator(), fyne.NewMenuItem(other, func() { w.askParameter(free) })))
}

func (w *window) askParameter(free []engine.Settable) {
	var name string
	suggest := func(typed string) (names []string) {
		for _, s := range free {
			if strings.Contains(strings.ToLower(s.Name), strings.ToLower(strings.TrimSpace(typed))) {
				names = append(names, s.Name)
			}
		}
		return names
	}
	w.dialogs.Fill("Vary a parameter", "Name a parameter of an instance or of the system, or a constant. Stage[2].K is that of one copy of a multiple.",
		[]modal.Field{{Label: "Name", Placeholder: "such as Server.K", Value: &name, Suggest: suggest}}, func() error {
			if i := slices.IndexFunc(free, func(s engine.Settable) bool { return s.Name == name }); i >= 0 {
				return w.vary(free[i])
			} else if name == "" {
				return errors.New("write the name of a parameter")
			} else if !w.solvable() {
				return errors.New("the model has errors, or no system")
			}
			class, err := w.doc.Model().SettingClass(name)
			if err != nil {
				return err
			}
			return w.vary(engine.Settable{Name: name, Type: class})
		})
}

func (w *window) vary(s engine.Settable) error {
	plan := w.plan()
	plan.Vary = append(plan.Vary, study.Axis{Name: s.Name, Spec: studyview.Propose(s)})
	return w.changePlan("Vary "+s.Name, plan)
}

// chooseRows keeps the path relative if it can, so that the model's folder can be moved.
func (w *window) chooseRows() {
	w.dialogs.ChooseFile(modal.FileRequest{Title: "Take the points from a CSV file", Verb: "Choose", Folder: w.folder(), Ending: ".csv", Chosen: func(path string) {
		plan := w.plan()
		if relative, err := filepath.Rel(filepath.Dir(w.doc.Path()), path); err == nil && filepath.IsLocal(relative) {
			path = filepath.ToSlash(relative)
		}
		plan.Rows = path
		if err := w.changePlan("Rows", plan); err != nil {
			w.browser.Refuse(err)
		}
	}})
}
