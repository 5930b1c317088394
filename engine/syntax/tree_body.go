package syntax

// An Expr is an expression.
type Expr interface {
	Node
	expr()
}

// The expressions.
type (
	// BadExpr stands where an expression could not be read.
	BadExpr struct{ Span }
	// Literal is a constant, with its sign.
	Literal struct {
		Span
		Value Constant
	}
	// Environment is ${Name}.
	Environment struct{ Ident }
	// Name reads a variable.
	Name struct{ Ident }
	// Self is the receiver of a data method.
	Self struct{ Span }
	// CurrentTime is the model time.
	CurrentTime struct{ Span }
	// New is new(Class).
	New struct {
		Span
		Class Ident
	}
	// Assign is Target := Value.
	Assign struct {
		Span
		Target Ident
		Value  Expr
	}
	// Return is return Value, which does not leave the method.
	Return struct {
		Span
		Value Expr
	}
	// Call is a call of a data method. An operator is a call too: a unary one has no Arguments.
	Call struct {
		Span
		Receiver  Expr
		Operator  bool
		Super     bool // Receiver^Method
		Method    Ident
		Arguments []Expr
	}
	// Sequence is two or more expressions joined by ";", or any number in parentheses.
	Sequence struct {
		Span
		Parenthesised bool
		List          []Expr
	}
	// IfExpr is an if in an expression.
	IfExpr struct{ If[Expr] }
	// WhileExpr is a while in an expression.
	WhileExpr struct{ While[Expr] }
	// SwitchExpr is a switch in an expression.
	SwitchExpr struct{ Switch[Expr] }
)

// The control constructs, whose bodies are expressions or statements.
type (
	// If is if Test then Then else Else fi. Else may be nil.
	If[Body Node] struct {
		Span
		Test       Expr
		Then, Else Body
	}
	// While is while Test do Body od.
	While[Body Node] struct {
		Span
		Test Expr
		Body Body
	}
	// Switch is switch Subject do Cases default Default od. Default may be nil.
	Switch[Body Node] struct {
		Span
		Subject Expr
		Cases   []Case[Body]
		Default Body
	}
	// Case is case Value then Body.
	Case[Body Node] struct {
		Value Expr
		Body  Body
	}
)

// A Stmt is a statement of a process method.
type Stmt interface {
	Node
	stmt()
}

// The statements.
type (
	// ExprStmt evaluates an expression in one step.
	ExprStmt struct {
		Span
		Braced bool
		Expr   Expr
	}
	// Skip is a step that does nothing.
	Skip struct{ Span }
	// Delay is delay Length.
	Delay struct {
		Span
		Length Expr
	}
	// Guard is [Test] Body.
	Guard struct {
		Span
		Test Expr
		Body Stmt
	}
	// Block is two or more statements joined by ";", or any number in parentheses.
	Block struct {
		Span
		Parenthesised bool
		List          []Stmt
	}
	// ProcessCall is Method(Inputs)(Outputs).
	ProcessCall struct {
		Span
		Method  Ident
		Inputs  []Expr
		Outputs []Ident
	}
	// Send is Port!Message(Arguments) {After}. After may be nil.
	Send struct {
		Span
		Port, Message Ident
		Arguments     []Expr
		After         Expr
	}
	// Receive is Port?Message(Targets | Condition) {After}. Condition and After may be nil.
	Receive struct {
		Span
		Port, Message Ident
		Targets       []Ident
		Condition     Expr
		After         Expr
	}
	// Sel is sel Branches les.
	Sel struct {
		Span
		Branches []Stmt
	}
	// Par is par Branches rap.
	Par struct {
		Span
		Branches []Stmt
	}
	// Abort is abort Body with Handler.
	Abort struct {
		Span
		Body, Handler Stmt
	}
	// Interrupt is interrupt Body with Handler.
	Interrupt struct {
		Span
		Body, Handler Stmt
	}
	// IfStmt is an if whose arms are statements.
	IfStmt struct{ If[Stmt] }
	// WhileStmt is a while whose body is a statement.
	WhileStmt struct{ While[Stmt] }
	// SwitchStmt is a switch whose arms are statements.
	SwitchStmt struct{ Switch[Stmt] }
)

func (*BadExpr) expr()     {}
func (*Literal) expr()     {}
func (*Environment) expr() {}
func (*Name) expr()        {}
func (*Self) expr()        {}
func (*CurrentTime) expr() {}
func (*New) expr()         {}
func (*Assign) expr()      {}
func (*Return) expr()      {}
func (*Call) expr()        {}
func (*Sequence) expr()    {}
func (*IfExpr) expr()      {}
func (*WhileExpr) expr()   {}
func (*SwitchExpr) expr()  {}

func (*ExprStmt) stmt()    {}
func (*Skip) stmt()        {}
func (*Delay) stmt()       {}
func (*Guard) stmt()       {}
func (*Block) stmt()       {}
func (*ProcessCall) stmt() {}
func (*Send) stmt()        {}
func (*Receive) stmt()     {}
func (*Sel) stmt()         {}
func (*Par) stmt()         {}
func (*Abort) stmt()       {}
func (*Interrupt) stmt()   {}
func (*IfStmt) stmt()      {}
func (*WhileStmt) stmt()   {}
func (*SwitchStmt) stmt()  {}
