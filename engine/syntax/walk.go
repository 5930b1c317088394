package syntax

// Walk visits an expression or statement and, while visit returns true, its parts in source order.
// A nil node is not visited.
func Walk(n Node, visit func(Node) bool) {
	if n == nil || !visit(n) {
		return
	}
	switch n := n.(type) {
	case *Assign:
		Walk(n.Value, visit)
	case *Return:
		Walk(n.Value, visit)
	case *Call:
		Walk(n.Receiver, visit)
		walkAll(visit, n.Arguments...)
	case *Sequence:
		walkAll(visit, n.List...)
	case *IfExpr:
		walkAll(visit, n.Test, n.Then, n.Else)
	case *WhileExpr:
		walkAll(visit, n.Test, n.Body)
	case *SwitchExpr:
		n.walk(visit)
	case *ExprStmt:
		Walk(n.Expr, visit)
	case *Delay:
		Walk(n.Length, visit)
	case *Guard:
		walkAll[Node](visit, n.Test, n.Body)
	case *Block:
		walkAll(visit, n.List...)
	case *ProcessCall:
		walkAll(visit, n.Inputs...)
	case *Send:
		walkAll(visit, n.Arguments...)
		Walk(n.After, visit)
	case *Receive:
		walkAll(visit, n.Condition, n.After)
	case *Sel:
		walkAll(visit, n.Branches...)
	case *Par:
		walkAll(visit, n.Branches...)
	case *Abort:
		walkAll(visit, n.Body, n.Handler)
	case *Interrupt:
		walkAll(visit, n.Body, n.Handler)
	case *IfStmt:
		walkAll[Node](visit, n.Test, n.Then, n.Else)
	case *WhileStmt:
		walkAll[Node](visit, n.Test, n.Body)
	case *SwitchStmt:
		n.walk(visit)
	}
}

func walkAll[N Node](visit func(Node) bool, nodes ...N) {
	for _, n := range nodes {
		Walk(n, visit)
	}
}

func (s *Switch[Body]) walk(visit func(Node) bool) {
	Walk(s.Subject, visit)
	for _, c := range s.Cases {
		walkAll[Node](visit, c.Value, c.Body)
	}
	Walk(s.Default, visit)
}
