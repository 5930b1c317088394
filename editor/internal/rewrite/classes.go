package rewrite

import (
	"strings"

	"sojourn/engine/syntax"
)

// Definition returns the text of a class with the comments above it and after it, indented by tabs.
func (f *File) Definition(class syntax.Span, edits ...syntax.Edit) string {
	if end, ok := f.endOfLine(class.End); ok {
		class.End = end
	}
	class.Start = f.withCommentsAbove(class.Start)
	return reindent(strings.TrimSpace(f.Excerpt(class, edits...)), f.step(), "\t")
}

func reindent(text, from, to string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		depth := 0
		for ; strings.HasPrefix(line, from); depth++ {
			line = line[len(from):]
		}
		lines[i] = strings.Repeat(to, depth) + line
	}
	return strings.Join(lines, "\n")
}

// Define puts classes, which are indented by tabs, before another class and its comments, or last for an empty span.
func (f *File) Define(before syntax.Span, definitions ...string) {
	if len(definitions) == 0 {
		return
	}
	text := reindent(strings.Join(definitions, "\n\n"), "\t", f.step())
	switch at, end := f.withCommentsAbove(before.Start), int32(len(strings.TrimRight(f.Source.Text, " \t\r\n"))); {
	case before == syntax.Span{} && end == 0:
		f.Apply(Insert(0, text+"\n"))
	case before == syntax.Span{}:
		f.Apply(Insert(end, "\n\n"+text))
	case f.startsLine(at):
		f.Apply(Insert(f.lineStart(at), text+"\n\n"))
	default:
		f.Apply(Replace(Between(f.beforeBlanks(at), at), "\n\n"+text+"\n\n"))
	}
}

// Import adds an import or importlib after the other imports, or else above the first class.
func (f *File) Import(keyword, path string) {
	line := keyword + ` "` + path + `"`
	if len(f.Imports) == 0 {
		at := f.withCommentsAbove(f.Next(0))
		if !f.startsLine(at) {
			at = 0
		}
		f.Apply(Insert(f.lineStart(at), line+"\n\n"))
		return
	}
	last := f.Imports[len(f.Imports)-1]
	if end, ok := f.endOfLine(last.End); ok {
		f.Apply(Insert(end, "\n"+f.indentAt(last.Start)+line))
	} else {
		f.Apply(Insert(last.End, " "+line))
	}
}

// PortsOnOwnLines reports whether the file's first class with ports lists them one a line.
func (f *File) PortsOnOwnLines() bool {
	for _, c := range f.Processes {
		if len(c.Ports) > 0 {
			return f.startsLine(c.Ports[0].Start)
		}
	}
	for _, c := range f.Clusters {
		if len(c.Ports) > 0 {
			return f.startsLine(c.Ports[0].Start)
		}
	}
	return false
}

// Braces writes a channel, with spaces inside its braces unless the file's first channel has none.
func (f *File) Braces(ends ...string) string {
	space := " "
	for _, c := range append([]*syntax.ClusterClass{f.System}, f.Clusters...) {
		if c != nil && len(c.Channels) > 0 {
			if syntax.IsNamePart(f.at(f.Ends(c.Channels[0]).opener.End)) {
				space = ""
			}
			break
		}
	}
	return "{" + space + strings.Join(ends, ", ") + space + "}"
}

// Extend returns the edits that give a class another superclass, or none for "".
func (f *File) Extend(name syntax.Ident, parameters []syntax.Variable, old syntax.Ident, super string) []syntax.Edit {
	at := f.Parameters(name, parameters).end()
	switch {
	case old.Name == "" && super == "":
		return nil
	case old.Name == "":
		return []syntax.Edit{Insert(at, " extends "+super+List{file: f}.spaceBeforeName(at))}
	case super != "":
		return []syntax.Edit{Replace(old.Span, super)}
	}
	clause := f.section(at, "extends", words, nil)
	return clause.cut([]syntax.Span{clause.opener, old.Span})
}
