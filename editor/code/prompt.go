package code

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A prompt is the bar that asks for one word. It stays open, and says why, if the answer will not do.
type prompt struct {
	editor            *Editor
	view              *fyne.Container
	question, refusal *widget.Label
	answer            *field
	use               func(answer string) error
}

func newPrompt(e *Editor) *prompt {
	p := &prompt{editor: e, question: widget.NewLabel("")}
	p.refusal = &widget.Label{Importance: widget.DangerImportance, Wrapping: fyne.TextWrapWord}
	p.answer = newField(e, "", p.submit, p.close)
	row := container.New(fieldRow{reserve: 80}, p.answer, newButton("OK", nil, p.submit), newButton("", theme.CancelIcon(), p.close))
	p.view = newBar(container.NewBorder(nil, nil, p.question, nil, row), p.refusal)
	return p
}

func (p *prompt) ask(question, answer, placeholder string, use func(string) error) {
	if p.editor.doc == nil {
		return
	}
	p.use = use
	p.question.SetText(question)
	p.answer.SetPlaceHolder(placeholder)
	p.answer.SetText(answer)
	p.refusal.Hide()
	p.view.Show()
	p.editor.rearrange()
	p.view.Refresh()
	p.answer.take()
}

func (p *prompt) submit() {
	if answer := strings.TrimSpace(p.answer.Text); answer != "" {
		if err := p.use(answer); err != nil {
			p.refusal.Show()
			p.view.Refresh() // gives the label the width that it wraps at
			p.refusal.SetText(err.Error())
			p.editor.rearrange()
			p.editor.focus(p.answer)
			return
		}
	}
	p.close()
}

func (p *prompt) close() {
	if p.view.Visible() {
		p.view.Hide()
		p.editor.focus(p.editor)
		p.editor.rearrange()
	}
}
