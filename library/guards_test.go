package library_test

import (
	"fmt"
	"testing"
)

const guardModel = `
data class Box extends Object variables Content : Object methods
	put(New : Object) : Box Content := New; return self
data class Wildcard extends Object variables methods
	=(Other : Object) : Boolean return true
process class Waiter() ports messages variables X, Y : Object init run()() methods
	run()()
		{ %s };
		par [%s] new(Console) write("woke at " + currentTime printString) and delay 1; { %s } rap
system instances W : Waiter() channels`

// A guard sleeps until what it read changes, so a native method with the wrong effect leaves it false for ever.
func TestGuardsWake(t *testing.T) {
	const (
		row     = `X := new(Array) resize(2)`
		boxed   = `Y := new(Box); `
		numbers = `X := new(Sequence) append(1) append(2); Y := X iterator`
	)
	for _, c := range []struct{ setUp, guard, change string }{
		{`X := "a"`, `X size = 2`, `X lf`},
		{`X := "a"`, `X toInteger = 1`, `X putAt(1, '1')`},
		{`X := "a"; Y := "a"`, `X < Y`, `Y concat("b")`},
		{row, `X at(2) = 1`, `X putAt(2, 1)`},
		{row, `X at(2) = 1`, `X putAll(1)`},
		{row, `X size = 3`, `X resize(3)`},
		{row, `X find(1, 1) = 2`, `X putAt(2, 1)`},
		{`Y := "a"; X := new(Array) resize(1) putAll(Y)`, `X asJSON size > 5`, `Y tab`},
		{boxed + `X := new(Array) resize(1) putAll(Y)`, `X find(1, new(Box) put(1)) = 1`, `Y put(1)`},
		{`X := new(Queue)`, `X isEmpty not`, `X add(1)`},
		{`X := new(Queue) resize(1) add(1)`, `X isFull not`, `X remove`},
		{`X := new(Stack) push(1) push(2)`, `X inspect = 1`, `X pop`},
		{boxed + `X := new(Queue) add(Y)`, `X includes(new(Box) put(1))`, `Y put(1)`},
		{numbers, `X first = 2`, `Y remove`},
		{numbers, `X at(2) = 0`, `Y addAfter(0)`},
		{numbers, `X size = 3`, `Y addBefore(0)`},
		{numbers, `Y element = 0`, `X putAt(1, 0)`},
		{numbers, `Y isDone`, `Y advance advance`},
		{boxed + `X := new(Sequence) append(Y) append(new(Box))`, `X isUnique`, `Y put(1)`},
		{`Y := "a"; X := new(Set) add(Y)`, `X includes("ab")`, `Y concat("b")`},
		{`X := new(Set); Y := new(Set)`, `X < Y`, `Y add(1)`},
		{`X := new(Bag) add(1); Y := X iterator`, `X count(1) = 0`, `Y remove`},
		{`X := new(Map)`, `X at(1) = 2`, `X putAt(1, 2)`},
		{`X := new(Map)`, `X includesKey("a")`, `X putAt("a", 2)`},
		{`X := new(Map)`, `X size = 1`, `X putAt(1, 2)`},
		{`X := new(Map) putAt(1, 2)`, `X includesKey(1) not`, `X clear`},
		{`X := new(Map) putAt(1, 2); Y := X iterator`, `X at(1) = nil`, `Y remove`},
		{`Y := "a"; X := new(Map) putAt(Y, 1)`, `X at("ab") = 1`, `Y concat("b")`},
		{`X := new(Map) putAt(new(Wildcard), 0)`, `X at(1) = 2`, `X putAt(5, 2)`},
		{`X := new(FileOut) destination("f") open write("a") close; X := new(FileIn) source("f") open`, `X atEndOfFile`, `X read(1)`},
	} {
		if got := simulate(t, t.TempDir(), fmt.Sprintf(guardModel, c.setUp, c.guard, c.change)); got != "woke at 1.0" {
			t.Errorf("[%s] after %s: got %q", c.guard, c.change, got)
		}
	}
}
