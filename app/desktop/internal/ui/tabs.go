package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const underlineHeight = 2

// Tabs shows one of several pages, under a bar that matches those of the other panels.
type Tabs struct {
	View      fyne.CanvasObject
	Aside     *fyne.Container // fills the rest of the bar
	Corner    *fyne.Container // at the end of the bar
	OnChanged func()
	OnTapped  func(index int) // it is Show, unless the owner has more to do

	front      int
	bar, pages *fyne.Container
	pageOf     []fyne.CanvasObject
	buttons    []*Button
	underlines []*Fill
	spare      []int // the tabs that show only while they are in front
}

// NewTabs returns a bar without tabs.
func NewTabs() *Tabs {
	t := &Tabs{OnChanged: func() {}, bar: container.New(layout.NewCustomPaddedHBoxLayout(2)), pages: container.NewStack()}
	t.Aside, t.Corner, t.OnTapped = container.NewStack(), container.NewCenter(), t.Show
	t.View = UnderBar(BarHeight, Inset(Margin/2, 0, container.NewBorder(nil, nil, t.bar, t.Corner, t.Aside)), t.pages)
	return t
}

// Add appends a tab. The first is in front. Several tabs may share a page.
func (t *Tabs) Add(title string, page fyne.CanvasObject) {
	index := len(t.buttons)
	button, underline := NewFlatButton(title, nil, func() { t.OnTapped(index) }), NewFill(theme.ColorNamePrimary)
	t.buttons, t.underlines = append(t.buttons, button), append(t.underlines, underline)
	t.bar.Add(container.New(tabLayout{}, button, underline))
	if t.pageOf = append(t.pageOf, page); !slices.Contains(t.pages.Objects, page) {
		t.pages.Add(page)
	}
	SetVisible(page, page == t.pageOf[t.front])
	SetVisible(underline, index == t.front)
}

// Front returns the index of the tab on show.
func (t *Tabs) Front() int { return t.front }

// Show brings a tab to the front.
func (t *Tabs) Show(index int) {
	if index == t.front {
		return
	}
	t.front = index
	for i, page := range t.pageOf {
		SetVisible(page, page == t.pageOf[index])
		SetVisible(t.underlines[i], i == index)
	}
	t.showTitles()
	t.OnChanged()
}

// SetNeeded leaves a tab that is not needed out of the bar, except while it is in front.
func (t *Tabs) SetNeeded(index int, needed bool) {
	if needed != slices.Contains(t.spare, index) {
		return
	}
	if t.spare = slices.DeleteFunc(t.spare, func(i int) bool { return i == index }); !needed {
		t.spare = append(t.spare, index)
	}
	t.showTitles()
}

func (t *Tabs) showTitles() {
	for i, title := range t.bar.Objects {
		SetVisible(title, i == t.front || !slices.Contains(t.spare, i))
	}
	t.bar.Refresh()
}

// SetTitle renames a tab.
func (t *Tabs) SetTitle(index int, title string) {
	if t.buttons[index].Text != title {
		t.buttons[index].SetText(title)
		t.bar.Refresh()
	}
}

type tabLayout struct{}

func (tabLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	size := objects[0].MinSize()
	return fyne.NewSize(floor(size.Width)+1, size.Height)
}

func (tabLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	button, underline := objects[0], objects[1]
	button.Resize(size)
	underline.Move(fyne.NewPos(0, size.Height-underlineHeight))
	underline.Resize(fyne.NewSize(size.Width, underlineHeight))
}

// NewFlatButton returns a button that has no background until the pointer is over it.
func NewFlatButton(text string, icon fyne.Resource, action func()) *Button {
	button := NewButtonWithIcon(text, icon, action)
	button.Importance = widget.LowImportance
	return button
}
