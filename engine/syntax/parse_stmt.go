package syntax

// stmts = stmt {";" stmt}
func (p *parser) stmts() Stmt {
	start := p.start()
	if p.lost {
		return p.badStmt()
	}
	only, list := semicolonList(p, p.stmt, kind.startsStatement)
	if list == nil {
		return only
	}
	return &Block{Span: p.since(start), List: list}
}

func (p *parser) badStmt() Stmt {
	span := Span{p.start(), p.start()}
	return &ExprStmt{Span: span, Expr: &BadExpr{span}}
}

func (p *parser) stmt() Stmt {
	depth := p.depth
	p.descend()
	s := p.stmtByFirstToken()
	p.depth = depth
	return s
}

// stmt = call | send | receive | "skip" | "delay" expr | "[" exprs "]" stmt | "(" stmts ")"
// | expr | "{" exprs "}" | sel | par | abort | interrupt | control(stmts)
func (p *parser) stmtByFirstToken() Stmt {
	start, first := p.start(), p.peek(0)
	if !first.startsStatement() {
		p.expected("a statement")
	}
	if p.lost {
		return p.badStmt()
	}
	switch first {
	case tName:
		switch {
		case p.peek(1) == tLParen:
			return p.processCall()
		case p.peek(1) == tBang:
			return p.send()
		case p.peek(1) == tQuestion:
			return p.receive()
		}
	case tSkip:
		return &Skip{p.take().Span}
	case tDelay:
		p.at++
		length := p.expr()
		return &Delay{p.since(start), length}
	case tLBracket:
		test := p.bracketed()
		body := p.stmt()
		return &Guard{p.since(start), test, body}
	case tLBrace:
		x := p.bracketed()
		return &ExprStmt{Span: p.since(start), Braced: true, Expr: x}
	case tSel:
		branches := p.branches(tOr)
		return &Sel{p.since(start), branches}
	case tPar:
		branches := p.branches(tAnd)
		return &Par{p.since(start), branches}
	case tAbort:
		body, handler := p.bodyWithHandler()
		return &Abort{p.since(start), body, handler}
	case tInterrupt:
		body, handler := p.bodyWithHandler()
		return &Interrupt{p.since(start), body, handler}
	case tLParen, tIf, tWhile, tSwitch:
		if !p.operandAt(p.at) {
			return p.compoundStmt()
		}
	}
	x := p.expr()
	return &ExprStmt{Span: p.since(start), Expr: x}
}

// compoundStmt reads a construct that also exists as an expression.
func (p *parser) compoundStmt() Stmt {
	switch p.peek(0) {
	case tIf:
		return &IfStmt{parseIf(p, p.stmts)}
	case tWhile:
		return &WhileStmt{parseWhile(p, p.stmts)}
	case tSwitch:
		return &SwitchStmt{parseSwitch(p, p.stmts)}
	}
	start, opener := p.start(), p.open()
	only, list := semicolonList(p, p.stmt, kind.startsStatement)
	p.close(opener)
	if list == nil {
		list = []Stmt{only}
	}
	return &Block{Span: p.since(start), Parenthesised: true, List: list}
}

// bracketed reads "[" exprs "]" or "{" exprs "}".
func (p *parser) bracketed() Expr {
	opener := p.open()
	x := p.exprs()
	p.close(opener)
	return x
}

// sel = "sel" stmts {"or" stmts} "les"
// par = "par" stmts {"and" stmts} "rap"
func (p *parser) branches(divider kind) []Stmt {
	opener := p.open()
	list := []Stmt{p.stmts()}
	for p.accept(divider) {
		list = append(list, p.stmts())
	}
	p.close(opener)
	return list
}

// ("abort" | "interrupt") stmts "with" stmt
func (p *parser) bodyWithHandler() (body, handler Stmt) {
	keyword, reported := p.take(), len(p.problems)
	body = p.stmts()
	if !p.lost && !p.is(tWith) {
		// The handler was probably read as more of the body, lacking a ";".
		p.problems = p.problems[:reported]
		p.report(keyword.Span, "this '"+keyword.Name+"' needs 'with' and a handler, before "+p.found())
		p.lost = true
	}
	p.expect(tWith)
	return body, p.stmt()
}

// call = Id "(" exprs,* ")" "(" Id,* ")"
func (p *parser) processCall() *ProcessCall {
	call := &ProcessCall{Method: p.take(), Inputs: p.arguments()}
	if !p.lost && !p.is(tLParen) {
		p.report(p.since(call.Method.Start), "a call of a process method needs a second list, for its outputs: "+call.Method.Name+"(...)()")
	} else {
		call.Outputs = p.names("the name of a variable to take an output")
	}
	call.Span = p.since(call.Method.Start)
	return call
}

// send = Id "!" Id ["(" exprs,* ")"] ["{" exprs "}"]
func (p *parser) send() Stmt {
	s := &Send{Port: p.take()}
	p.at++
	s.Message = p.name("the name of a message")
	if p.is(tLParen) {
		s.Arguments = p.arguments()
	}
	if p.is(tLBrace) {
		s.After = p.bracketed()
	}
	s.Span = p.since(s.Port.Start)
	return s
}

// receive = Id "?" Id ["(" Id,* ["|" exprs] ")"] ["{" exprs "}"]
func (p *parser) receive() Stmt {
	r := &Receive{Port: p.take()}
	p.at++
	r.Message = p.name("the name of a message")
	if p.is(tLParen) {
		opener := p.open()
		p.commaList(func() { r.Targets = append(r.Targets, p.name("the name of a variable to take the value")) })
		if p.accept(tBar) {
			r.Condition = p.exprs()
		}
		p.close(opener)
	}
	if p.is(tLBrace) {
		r.After = p.bracketed()
	}
	r.Span = p.since(r.Port.Start)
	return r
}
