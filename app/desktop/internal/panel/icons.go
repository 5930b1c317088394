package panel

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/assets"
)

// A sign shows a status by its shape, and by its colour too.
type sign struct {
	icon  fyne.Resource
	color fyne.ThemeColorName
}

// newSign takes an SVG path on a grid of 16 by 16. A subpath that runs the other way round is a hole.
func newSign(name, path string, color fyne.ThemeColorName) sign {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16" viewBox="0 0 16 16"><path d="` + path + `"/></svg>`
	return sign{theme.NewColoredResource(fyne.NewStaticResource(name+".svg", []byte(svg)), color), color}
}

const (
	disc      = "M8 1A7 7 0 0 1 8 15A7 7 0 0 1 8 1Z"
	studyPath = "M1.5 1.5H2.8V13.2H14.5V14.5H1.5ZM4.2 10.4L7.2 5.6L10 8L13.3 2.8L14.5 3.6L10.3 10.1L7.5 7.8L5.4 11.2Z"
	ring      = disc + "M8 2.5A5.5 5.5 0 0 0 8 13.5A5.5 5.5 0 0 0 8 2.5Z"
)

var (
	accurateSign = newSign("accurate", disc+"M4 8.2L7 11.2L12 6.2L10.8 5L7 8.8L5.2 7Z", theme.ColorNameSuccess)
	waitingSign  = newSign("waiting", ring+"M7.3 4H8.7V7.6L11.2 9.4L10.4 10.5L7.3 8.3Z", assets.ColorMuted)
	idleSign     = newSign("idle", ring, assets.ColorMuted)
	runningSign  = newSign("running", "M4 2L14 8L4 14Z", theme.ColorNamePrimary)
	pausedSign   = newSign("paused", "M3.5 2.5H6.5V13.5H3.5ZM9.5 2.5H12.5V13.5H9.5Z", assets.ColorMuted)
	stoppedSign  = newSign("stopped", "M3 3H13V13H3Z", assets.ColorMuted)
	errorSign    = newSign("error", "M5 1H11L15 5V11L11 15H5L1 11V5ZM5.7 4.6L4.6 5.7L6.9 8L4.6 10.3L5.7 11.4L8 9.1L10.3 11.4L11.4 10.3L9.1 8L11.4 5.7L10.3 4.6L8 6.9Z", theme.ColorNameError)
	warningSign  = newSign("warning", "M8 1L15.7 14.5H0.3ZM7.2 5.8V10H8.8V5.8ZM7.2 11.2V12.8H8.8V11.2Z", theme.ColorNameWarning)
	driftingSign = newSign("drifting", "M1 12.4L5.8 7.6L8.3 10.1L11.4 7L9.4 5H15V10.6L13 8.6L8.3 13.3L5.8 10.8L2.6 14Z", theme.ColorNameError)
	noteSign     = newSign("note", ring+"M7.2 4.3H8.8V5.9H7.2ZM7.2 7H8.8V11.6H7.2Z", theme.ColorNamePrimary)
	processSign  = newSign("process", "M4 3H12Q15 3 15 6V10Q15 13 12 13H4Q1 13 1 10V6Q1 3 4 3ZM2.3 7V10Q2.3 11.7 4 11.7H12Q13.7 11.7 13.7 10V7Z", theme.ColorNamePrimary)
	folderSign   = newSign("folder", "M1 3H6.5L8 4.5H15V13H1ZM2.3 5.8V11.7H13.7V5.8Z", assets.ColorMuted)
	fileSign     = newSign("file", "M3 1.5H10L13 4.5V14.5H3ZM4.3 2.8V13.2H11.7V5.5H9V2.8Z", assets.ColorMuted)
	methodSign   = newSign("method", "M8 1.5L14.5 8L8 14.5L1.5 8ZM8 3.4L3.4 8L8 12.6L12.6 8Z", theme.ColorNamePrimary)
	scenarioSign = newSign("scenario", "M2 1.5H3.3V14.5H2ZM12.7 1.5H14V14.5H12.7ZM3.3 7.3H8.5V5L12.5 8L8.5 11V8.7H3.3Z", theme.ColorNamePrimary)
	studySign    = newSign("study", studyPath, theme.ColorNamePrimary)
	addSign      = newSign("add", "M7.2 2.5H8.8V7.2H13.5V8.8H8.8V13.5H7.2V8.8H2.5V7.2H7.2Z", theme.ColorNamePrimary)
	clusterSign  = newSign("cluster", "M1 2H15V14H1ZM2.3 3.3V12.7H13.7V3.3ZM4 5H8V8H4ZM8 8H12V11H8Z", theme.ColorNameWarning)
)

const exactPath = "M2 4.5H14V6.7H2ZM2 9.3H14V11.5H2Z"

var (
	exactSign       = newSign("exact", exactPath, assets.ColorMuted)
	approximateSign = newSign("approximate", "M2 5.2Q5 2.4 8 4.4T14 3.8V6Q11 8.6 8 6.5T2 7.4ZM2 10.2Q5 7.4 8 9.4T14 8.8V11Q11 13.6 8 11.5T2 12.4Z", theme.ColorNameWarning)
)

// Icons is the signs that other views share.
var Icons = struct{ Whole, Half, None, Good, Bad, Warning, Approximate, Busy, Stopped, Note, Table, Text, Plot, Diagram, Solve fyne.Resource }{
	Whole: newSign("whole", disc, theme.ColorNameSuccess).icon,
	Half:  newSign("half", disc+"M8 2.5V13.5A5.5 5.5 0 0 0 8 2.5Z", theme.ColorNamePrimary).icon,
	None:  newSign("none", disc+"M8 2.5A5.5 5.5 0 0 0 3.6 11.3L11.3 3.6A5.5 5.5 0 0 0 8 2.5ZM12.4 4.7L4.7 12.4A5.5 5.5 0 0 0 12.4 4.7Z", assets.ColorMuted).icon,
	Good:  accurateSign.icon, Bad: errorSign.icon, Warning: warningSign.icon, Approximate: approximateSign.icon,
	Busy: runningSign.icon, Stopped: stoppedSign.icon, Note: noteSign.icon, Text: fileSign.icon, Plot: studySign.icon, Diagram: processSign.icon,
	Table: newSign("table", "M1.5 2.5H14.5V13.5H1.5ZM2.8 6V8.5H7.4V6ZM8.6 6V8.5H13.2V6ZM2.8 9.7V12.2H7.4V9.7ZM8.6 9.7V12.2H13.2V9.7Z", theme.ColorNamePrimary).icon,
	Solve: newSign("solve", exactPath, theme.ColorNameForeground).icon,
}

// showOn avoids rendering an icon again when it has not changed.
func (s sign) showOn(icon *widget.Icon) {
	if icon.Resource != s.icon {
		icon.SetResource(s.icon)
	}
}
