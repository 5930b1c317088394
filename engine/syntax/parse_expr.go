package syntax

// exprs = expr {";" expr}
func (p *parser) exprs() Expr { return p.sequence(kind.startsExpression) }

func (p *parser) sequence(starts func(kind) bool) Expr {
	start := p.start()
	if p.lost {
		return &BadExpr{Span{start, start}}
	}
	only, list := semicolonList(p, p.expr, starts)
	if list == nil {
		return only
	}
	return &Sequence{Span: p.since(start), List: list}
}

// test reads the exprs before "then" or "do", and that word.
func (p *parser) test(before kind) Expr {
	x := p.sequence(func(kind) bool { return false }) // a new line lacks that word, not a ";"
	p.expectBeforeBody(before)
	return x
}

// expr = Id ":=" expr | "return" expr | binary
func (p *parser) expr() (x Expr) {
	start, depth := p.start(), p.depth
	p.descend()
	switch {
	case p.is(tName) && p.peek(1) == tAssign:
		target := p.take()
		p.at++
		value := p.expr()
		x = &Assign{p.since(start), target, value}
	case p.accept(tReturn):
		value := p.expr()
		x = &Return{p.since(start), value}
	default:
		x = p.binary(1)
	}
	p.depth = depth
	return x
}

// binary reads operators of at least the given precedence. All associate to the left.
func (p *parser) binary(lowest int) Expr {
	start, depth, deepest := p.start(), p.depth, p.deepest
	p.deepest = depth
	x := p.chain()
	for !p.lost {
		precedence := p.operatorAt(p.at)
		if precedence < lowest {
			break
		}
		operator := p.take()
		if (operator.Name == "&" || operator.Name == "|") && p.peek(0) == p.peek(-1) {
			p.report(Span{operator.Start, p.take().End}, "POOSL writes a single "+operator.Name)
		}
		p.wrap()
		p.depth = depth + 1
		right := p.binary(precedence + 1)
		x = &Call{Span: p.since(start), Receiver: x, Operator: true, Method: operator, Arguments: []Expr{right}}
	}
	p.depth, p.deepest = depth, max(deepest, p.deepest)
	return x
}

// chain = unit {["^"] Id ["(" exprs,* ")"]}
func (p *parser) chain() Expr {
	start := p.start()
	x := p.unit()
	for !p.lost {
		if p.is(tDot) && p.peek(1) == tName {
			p.report(p.take().Span, "a method is called without a dot: write 'object method'")
		}
		super := p.accept(tCaret)
		if !super && !p.methodNameAt(p.at) {
			break
		}
		p.wrap()
		call := &Call{Receiver: x, Super: super, Method: p.name("the name of a method")}
		if p.is(tLParen) {
			call.Arguments = p.arguments()
		}
		call.Span = p.since(start)
		x = call
	}
	return x
}

// arguments = "(" exprs,* ")"
func (p *parser) arguments() (list []Expr) {
	p.parenthesised(func() { list = append(list, p.exprs()) })
	return list
}

// unit = constant | Id | "self" | "currentTime" | "new" "(" Id ")" | "(" exprs ")"
// | ("-" | "!") unit | control(exprs)
func (p *parser) unit() Expr {
	t := p.tokens[p.at]
	if p.lost {
		return &BadExpr{Span{t.Start, t.Start}}
	}
	switch t.kind {
	case tName:
		return &Name{p.take()}
	case tConstant:
		return &Literal{p.take().Span, p.constants[t.link]}
	case tEnvironment:
		text := p.take().Name
		return &Environment{Ident{t.Span, text[2 : len(text)-1]}}
	case tSelf:
		return &Self{p.take().Span}
	case tCurrentTime:
		return &CurrentTime{p.take().Span}
	case tNew:
		return p.newObject()
	case tLParen:
		opener := p.open()
		only, list := semicolonList(p, p.expr, kind.startsExpression)
		p.close(opener)
		if list == nil {
			list = []Expr{only}
		}
		return &Sequence{Span: p.since(t.Start), Parenthesised: true, List: list}
	case tMinus, tPlus, tBang:
		return p.unary()
	case tIf:
		return &IfExpr{parseIf(p, p.exprs)}
	case tWhile:
		return &WhileExpr{parseWhile(p, p.exprs)}
	case tSwitch:
		return &SwitchExpr{parseSwitch(p, p.exprs)}
	}
	if c, ok := wordConstant(t.kind); ok {
		return &Literal{p.take().Span, c}
	}
	if t.kind >= tAbort && t.kind.startsStatement() {
		p.fail(p.found() + " is a statement of a process method, and cannot stand in an expression")
	}
	p.expected("an expression")
	return &BadExpr{Span{t.Start, t.Start}}
}

func (p *parser) newObject() Expr {
	start := p.take().Start
	if !p.is(tLParen) {
		p.expected("'(': a new object is written new(Class)")
		return &BadExpr{p.since(start)}
	}
	opener := p.open()
	class := p.name("the name of a data class")
	p.close(opener)
	return &New{p.since(start), class}
}

// unary reads a prefix operator. A sign before a number is part of the number.
func (p *parser) unary() Expr {
	operator := p.take()
	p.descend()
	operand := p.unit()
	span := p.since(operator.Start)
	if literal, ok := operand.(*Literal); ok && literal.Value.isNumber() && operator.Name != "!" {
		if operator.Name == "-" {
			return &Literal{span, literal.Value.negated()}
		}
		return &Literal{span, literal.Value}
	}
	if operator.Name == "+" && !p.lost {
		p.report(operator.Span, "a leading + belongs only before a number")
		return operand
	}
	return &Call{Span: span, Receiver: operand, Operator: true, Method: operator}
}

// "if" exprs "then" B ["else" B] "fi"
func parseIf[Body Node](p *parser, body func() Body) (n If[Body]) {
	start, opener := p.start(), p.open()
	n.Test = p.test(tThen)
	n.Then = body()
	if p.accept(tElse) {
		n.Else = body()
	}
	p.close(opener)
	n.Span = p.since(start)
	return n
}

// "while" exprs "do" B "od"
func parseWhile[Body Node](p *parser, body func() Body) (n While[Body]) {
	start, opener := p.start(), p.open()
	n.Test = p.test(tDo)
	n.Body = body()
	p.close(opener)
	n.Span = p.since(start)
	return n
}

// "switch" exprs "do" {"case" exprs "then" B} ["default" B] "od"
func parseSwitch[Body Node](p *parser, body func() Body) (n Switch[Body]) {
	start, opener := p.start(), p.open()
	n.Subject = p.test(tDo)
	if !p.is(tCase) && !p.is(tDefault) {
		p.expected("'case' or 'default'")
	}
	for p.accept(tCase) {
		value := p.test(tThen)
		n.Cases = append(n.Cases, Case[Body]{value, body()})
	}
	if p.accept(tDefault) {
		n.Default = body()
	}
	p.close(opener)
	n.Span = p.since(start)
	return n
}
