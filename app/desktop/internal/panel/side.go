package panel

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/engine/debug"
)

// The tabs of the right column.
const (
	propertiesTab = iota
	inspectorTab
)

// side is the state of the right column. The properties make room for the code, but the inspector of a run stays beside it.
type side struct {
	chosen int  // the tab that goes with a diagram
	hasRun bool // there is something to inspect
	shown  func()
	isAway bool // with the results, to give the view in front their room
}

func (b *Browser) buildSide() {
	b.sidebar, b.side.shown = ui.NewTabs(), func() {}
	b.sidebar.Add("Properties", b.Properties.View)
	b.sidebar.OnTapped = func(tab int) {
		if b.chooseSide(tab); tab == propertiesTab && b.InCode() {
			b.ShowDiagram()
		}
	}
}

// AddInspector adds the inspector to the right column. Shown is called when it comes into sight.
func (b *Browser) AddInspector(view fyne.CanvasObject, shown func()) {
	b.sidebar.Add("Inspector", view)
	b.side.shown = shown
}

// ShowInspector brings the inspector to the front of the right column.
func (b *Browser) ShowInspector() { b.chooseSide(inspectorTab) }

// ShowsInspector reports whether the inspector is in sight.
func (b *Browser) ShowsInspector() bool {
	return b.sidebar.View.Visible() && b.sidebar.Front() == inspectorTab
}

// SetInspecting says whether there is a run for the inspector. When that goes, the properties return.
func (b *Browser) SetInspecting(hasRun bool) {
	if hasRun != b.side.hasRun {
		if b.side.hasRun = hasRun; !hasRun {
			b.side.chosen = propertiesTab
		}
		b.showSide()
	}
}

func (b *Browser) chooseSide(tab int) {
	b.leaveProperties()
	b.RestorePanels()
	b.side.chosen = tab
	b.showSide()
}

// ToggleAlone gives the view in front the room of the right column and the results, or takes it back.
func (b *Browser) ToggleAlone() {
	b.leaveProperties()
	b.side.isAway = !b.side.isAway
	icon := theme.ViewFullScreenIcon()
	if b.side.isAway {
		icon = theme.ViewRestoreIcon()
	}
	b.bars.alone.SetIcon(icon)
	if b.showSide(); b.InDiagram() {
		b.Drawing().Fit()
		b.focus(b.Drawing())
	}
}

// RestorePanels brings back what [Browser.ToggleAlone] has put away.
func (b *Browser) RestorePanels() {
	if b.side.isAway {
		b.ToggleAlone()
	}
}

func (b *Browser) showSide() {
	before, tab := b.ShowsInspector(), b.side.chosen
	if b.InCode() && b.side.hasRun {
		tab = inspectorTab
	}
	b.sidebar.Show(tab)
	ui.SetVisible(b.sidebar.View, !b.side.isAway && !b.InStudy() && (!b.InCode() || b.side.hasRun))
	b.makeRoomForStudy()
	b.centre.Layout.Layout(b.centre.Objects, b.centre.Size())
	if b.ShowsInspector() && !before {
		b.side.shown()
	}
}

// SelectedPath returns what is selected in the structure: an instance by its path, without the indices of any copies,
// and for a channel or a port, a port of that. With nothing selected it is the cluster on show. A class has no path.
func (b *Browser) SelectedPath() (instance, port string, ok bool) {
	var names []string
	for _, s := range b.trail {
		names = append(names, s.instance)
	}
	in, s := b.Cluster(), b.Diagram.Selection()
	switch {
	case in == nil || slices.Contains(names, ""):
		return "", "", false
	case len(s.Instances) > 0:
		names = append(names, s.Instances[0])
	case len(s.Ports) > 0:
		port = s.Ports[0]
	case len(s.Channels) > 0 && s.Channels[0] < len(in.Channels) && len(in.Channels[s.Channels[0]].Ends) > 0:
		end := in.Channels[s.Channels[0]].Ends[0]
		if port = end.Port; end.Instance != "" {
			names = append(names, end.Instance)
		}
	}
	return strings.Join(names, "."), port, true
}

// SelectPath selects the instance at a path without indices. The code stays as it is.
func (b *Browser) SelectPath(path string) {
	names := strings.Split(path, ".")
	if b.OnBoard() {
		b.reveal(names)
	} else {
		b.selectAt(names)
	}
}

// statusSigns have the shapes and colours of the badges on the boxes.
var statusSigns = [...]sign{
	debug.Ready:    newSign("ready", "M4 2L14 8L4 14Z", theme.ColorNameSuccess),
	debug.Waiting:  newSign("delayed", disc+"M7.3 3.5V8.4L10.6 10.5L11.4 9.3L8.7 7.6V3.5Z", theme.ColorNamePrimary),
	debug.Blocked:  newSign("blocked", "M5 1H11L15 5V11L11 15H5L1 11V5ZM4 6.8V9.2H12V6.8Z", theme.ColorNameWarning),
	debug.Finished: newSign("finished", "M2 2H14V14H2ZM4 8.2L7 11.2L12 6.2L10.8 5L7 8.8L5.2 7Z", assets.ColorMuted),
}

// StatusIcon returns the sign of what a process is doing.
func StatusIcon(s debug.Status) fyne.Resource { return statusSigns[s].icon }
