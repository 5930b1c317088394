package activity

import (
	"slices"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// This file puts statements into the text of a method and takes them out. It finds its places by paths,
// since every step moves the text.

const longestLine = 100 // bytes, beyond which statements no longer share a line

// A snippet is the code of some statements, from column 0, with the comments that go with them.
type snippet struct {
	rewrite.Item
	count int
}

func (s snippet) tall() bool {
	return len(s.Above) > 0 || s.After != "" || strings.Contains(s.Text, "\n")
}

func (s snippet) commented() string { return strings.Join(append(slices.Clone(s.Above), s.Text), "\n") }

// verbatim is a node that writes as some code that is there already.
func verbatim(code string) *node { return &node{kind: action, expression: plain(code)} }

// pastSemicolon returns where a node ends, with the semicolon after it if that is on its line.
func pastSemicolon(s rewrite.Spacing, n *node) int32 {
	if at := s.Right(n.span.End); s.Byte(at) == ';' {
		return at + 1
	}
	return n.span.End
}

// snippetOf returns a node's code, with the comments above it and beside it if it has its lines to itself.
func snippetOf(s rewrite.Spacing, n *node) snippet {
	item := rewrite.Item{Text: s.Excerpt(n.span), Above: s.CommentsIn(rewrite.Between(s.Top(n.span.Start), n.span.Start))}
	from := pastSemicolon(s, n)
	if end, ok := s.Rest(from); ok && s.First(n.span.Start) {
		item.After = strings.TrimRight(s.Excerpt(rewrite.Between(from, end)), " \t")
	}
	return snippet{item, 1}
}

// put is the edit that replaces a span by code, indented as its line and apart from the words around it.
func (c *change) put(span syntax.Span, code string) syntax.Edit {
	before, after := syntax.IsNamePart(c.Byte(span.Start-1)), syntax.IsNamePart(c.Byte(span.End))
	if after && (code == "" && before || code != "" && syntax.IsNamePart(code[len(code)-1])) {
		code += " "
	}
	if before && code != "" && syntax.IsNamePart(code[0]) {
		code = " " + code
	}
	return rewrite.Replace(span, rewrite.Indented(code, c.Indent(span.Start)))
}

// cut is the edit that deletes a span, with the space that it leaves, and with its lines if it has them to itself.
func (c *change) cut(span syntax.Span) syntax.Edit {
	end, last := c.Rest(span.End)
	switch first := c.First(span.Start); {
	case first && last:
		return rewrite.Replace(rewrite.Between(c.LineAbove(span.Start), end), "")
	case first || c.Byte(span.Start-1) == '(':
		span.End = c.Right(span.End)
	default:
		span.Start = c.Left(span.Start)
	}
	return c.put(span, "")
}

// pastLine returns the end of the line if only comments follow an offset, and else the offset.
func (c *change) pastLine(at int32) int32 {
	if end, ok := c.Rest(at); ok {
		return end
	}
	return at
}

// lead returns the first node of a flow that starts a line, or nil if the flow is run in.
func (c *change) lead(f *flow) *node {
	if i := slices.IndexFunc(f.nodes, func(n *node) bool { return c.First(n.span.Start) }); i >= 0 {
		return f.nodes[i]
	}
	return nil
}

// unfold gives each node of a flow that is run in a line of its own, and so the branches beside and around it.
func (c *change) unfold(in path) error {
	f := c.body().flowAt(in)
	if c.lead(f) != nil {
		return nil
	}
	if f.owner != nil {
		if err := c.unfold(f.owner.within.path()); err != nil {
			return err
		}
		f = c.body().flowAt(in)
	}
	var edits []syntax.Edit
	lineAt := func(at int32, indent string) {
		if !c.First(at) {
			edits = append(edits, rewrite.Replace(rewrite.Between(c.Left(at), at), "\n"+indent))
		}
	}
	spread := func(f *flow, outer string) {
		if c.lead(f) == nil {
			for _, n := range f.nodes {
				lineAt(n.span.Start, outer+c.Unit())
			}
		}
	}
	switch n := f.owner; {
	case f.parenthesised:
		spread(f, c.Indent(f.span.Start))
		lineAt(f.span.End-1, c.Indent(f.span.Start))
	case n == nil:
		spread(f, c.Indent(c.decl().Name.Start))
	case n.kind != guard:
		outer := c.Indent(n.span.Start)
		if n.kind != abort && n.kind != interrupt {
			lineAt(c.closer(n), outer)
		}
		if n.kind == cases {
			outer += c.Unit()
		}
		for _, branch := range n.flows {
			if branch.head != 0 {
				lineAt(branch.head, outer)
			}
			if !branch.parenthesised {
				spread(branch, outer)
			}
		}
	}
	return c.apply(edits...)
}

// closer returns where the word that ends a construct starts.
func (c *change) closer(n *node) int32 { return c.Next(n.flows[len(n.flows)-1].span.End) }

// parenthesise lets the body of a guard or a handler hold several statements.
func (c *change) parenthesise(in path) error {
	f := c.body().flowAt(in)
	switch {
	case !f.single() || f.parenthesised:
		return nil
	case c.First(f.span.Start):
		opener := f.head + int32(len("with"))
		if f.owner.kind == guard {
			opener = c.Next(f.owner.expression.span.End) + 1
		}
		return c.apply(rewrite.Insert(opener, " ("), rewrite.Insert(c.pastLine(f.span.End), "\n"+c.Indent(opener)+")"))
	}
	return c.apply(c.put(f.span, c.writer().sequence(flowOf(verbatim(c.Excerpt(f.span))), true)))
}

// makeRoom prepares a flow for a snippet, which goes near an offset.
func (c *change) makeRoom(in path, s snippet, several bool, near int32) error {
	tall := s.tall() || int(near-c.LineAbove(near))+len(s.Text) > longestLine
	if several {
		if err := c.parenthesise(in); err != nil {
			return err
		}
	}
	if tall {
		return c.unfold(in)
	}
	return nil
}

// insert puts statements into the gap of a path.
func (c *change) insert(at path, s snippet) error {
	in, i := at.split()
	if err := c.makeRoom(in, s, true, c.body().flowAt(in).span.End); err != nil {
		return err
	}
	f := c.body().flowAt(in)
	if i == 0 {
		start := f.nodes[0].span.Start
		if !c.First(start) && !s.tall() {
			return c.apply(c.put(rewrite.Between(start, start), s.Text+"; "))
		}
		top := c.Top(start)
		edit := c.put(rewrite.Between(top, top), s.commented()+";"+s.After)
		edit.Text = strings.TrimRight(edit.Text, " ") + "\n" + c.Indent(top)
		return c.apply(edit)
	}
	previous, lead := f.nodes[i-1], c.lead(f)
	end, before, after := previous.span.End, ";", ""
	if i < len(f.nodes) {
		end, before, after = c.Next(end)+1, "", ";"
	}
	lineEnd, last := c.Rest(end)
	if lead == nil || !last && !s.tall() && !c.First(previous.span.Start) {
		return c.apply(c.put(rewrite.Between(end, end), before+" "+s.Text+after))
	}
	indent := c.Indent(lead.span.Start)
	code := rewrite.Indented("\n"+s.commented()+after+s.After, indent)
	switch {
	case last:
		return c.apply(rewrite.Insert(end, before), rewrite.Insert(lineEnd, code))
	case s.After != "" || after != "":
		return c.apply(rewrite.Replace(rewrite.Between(end, c.Right(end)), before+code+"\n"+indent))
	case syntax.IsNamePart(c.Byte(end)):
		code += " "
	}
	return c.apply(rewrite.Insert(end, before+code))
}

// replace puts statements in the place of a node.
func (c *change) replace(at path, s snippet) error {
	in, _ := at.split()
	if err := c.makeRoom(in, s, s.count > 1, c.body().nodeAt(at).span.Start); err != nil {
		return err
	}
	n := c.body().nodeAt(at)
	var edits []syntax.Edit
	if end, last := c.Rest(pastSemicolon(c.Spacing, n)); last && end == c.Right(pastSemicolon(c.Spacing, n)) {
		edits = append(edits, rewrite.Insert(end, s.After))
	} else if s.After != "" {
		s.Above = append(s.Above, strings.TrimSpace(s.After))
	}
	return c.apply(append(edits, c.put(n.span, s.commented()))...)
}

// recast is replace for code made from the node's own. A comment that it lacks goes above it, unless it is in a span that is dropped.
func (c *change) recast(n *node, code string, count int, dropped syntax.Span) error {
	s := snippet{rewrite.Item{Text: code}, count}
	flat := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	kept := flat(code + " " + strings.Join(c.CommentsIn(dropped), " "))
	for _, comment := range c.CommentsIn(n.span) {
		if before, after, found := strings.Cut(kept, flat(comment)); found {
			kept = before + after
		} else {
			s.Above = append(s.Above, comment)
		}
	}
	return c.replace(n.path(), s)
}

// remove takes a node out, and leaves a skip if it was alone. The comments above it stay, unless it is lifted to go elsewhere.
func (c *change) remove(at path, lift bool) error {
	n := c.body().nodeAt(at)
	f, span := n.within, rewrite.Between(n.span.Start, pastSemicolon(c.Spacing, n))
	if lift {
		span.Start = c.Top(span.Start)
	}
	if len(f.nodes) == 1 {
		edits := []syntax.Edit{c.put(rewrite.Between(span.Start, n.span.End), "skip")}
		if end, last := c.Rest(span.End); last && c.First(n.span.Start) {
			edits = append(edits, rewrite.Replace(rewrite.Between(span.End, end), ""))
		}
		return c.apply(edits...)
	}
	semicolon := c.Next(n.span.End)
	if n == f.last() {
		semicolon, span.End = c.Next(f.nodes[n.index-1].span.End), n.span.End
	}
	edits := []syntax.Edit{c.cut(span)}
	if semicolon < span.Start || semicolon >= span.End {
		edits = append(edits, rewrite.Replace(rewrite.Between(semicolon, semicolon+1), ""))
	}
	if semicolon+1 == edits[0].Start { // nothing parts the neighbours any more
		edits = []syntax.Edit{c.put(rewrite.Between(semicolon, edits[0].End), "")}
	}
	return c.apply(edits...)
}

// dropParentheses takes them from around the only statement of a guard or a handler, if they hold no comment.
func (c *change) dropParentheses(in path) error {
	f := c.body().flowAt(in)
	if !f.single() || !f.parenthesised || len(f.nodes) > 1 || f.nodes[0].kind == group || len(c.CommentsIn(f.span)) > len(c.CommentsIn(f.inside())) {
		return nil
	}
	code := c.Excerpt(f.inside())
	if f.owner.kind != guard && c.lead(f) != nil && !c.First(f.span.Start) {
		return c.apply(c.put(rewrite.Between(c.Left(f.span.Start), f.span.End), c.writer().below(code)))
	}
	return c.apply(c.put(f.span, code))
}

// addBranch gives a construct one more flow: the last, but a case goes before the default.
func (c *change) addBranch(at path, branch *flow) (path, error) {
	if !c.First(c.closer(c.body().nodeAt(at))) {
		if err := c.unfold(append(slices.Clone(at), 0)); err != nil {
			return nil, err
		}
	}
	n, w := c.body().nodeAt(at), c.writer()
	index, before, indent := len(n.flows), c.closer(n), c.Indent(n.span.Start)
	code := map[kind]string{choice: "else", selection: "or", fork: "and"}[n.kind] + w.below(w.flow(branch))
	if n.kind == cases {
		if code, indent = w.arm(branch), c.Indent(n.flows[0].head); n.hasOtherwise() {
			index--
			before = n.flows[index].head
		}
	}
	code = rewrite.Indented("\n"+code, indent)
	edit := rewrite.Replace(rewrite.Between(c.Left(before), before), code+"\n"+c.Indent(n.span.Start))
	if c.First(before) {
		edit = rewrite.Insert(c.LineAbove(before), code)
	}
	return append(n.path(), index), c.apply(edit)
}

// removeBranch takes a flow out of a construct that has others.
func (c *change) removeBranch(in path) error {
	f := c.body().flowAt(in)
	span := rewrite.Between(f.head, f.span.End)
	if f.head == 0 {
		divider := f.owner.flows[1].head
		span = rewrite.Between(c.Top(f.span.Start), divider+int32(len(map[kind]string{selection: "or", fork: "and"}[f.owner.kind])))
	}
	return c.apply(c.cut(span))
}
