package syntax_test

import (
	"fmt"
	"log"

	"sojourn/engine/syntax"
)

const relay = `process class Relay() ports In,Out messages In?Job,Out!Job variables
init Pass()() methods Pass()() In?Job;delay 2; // the wire
Out!Job;Pass()()`

// Each node has its span in the source.
func ExampleWalk() {
	source := syntax.NewSource("relay.poosl", relay)
	file, problems := syntax.Parse(source)
	if len(problems) > 0 {
		log.Fatal(problems)
	}
	class := file.Processes[0]
	syntax.Walk(class.Methods[0].Body, func(n syntax.Node) bool {
		if send, ok := n.(*syntax.Send); ok {
			fmt.Println(class.Name.Name, "sends", source.Slice(send.Span), "at", source.At(send.Span))
		}
		return true
	})
	// Output: Relay sends Out!Job at relay.poosl:3:1
}

// A mistake gives one problem, and the rest of the file is still read.
func ExampleParse() {
	file, problems := syntax.Parse(syntax.NewSource("two.poosl", `data class First extends Object variables methods
	one : Integer return (1 + )
data class Second extends Object variables methods`))
	for _, problem := range problems {
		fmt.Println(problem)
	}
	for _, class := range file.Data {
		fmt.Println(class.Name.Name)
	}
	// Output:
	// two.poosl:2:28: expected an expression, found ')'
	// First
	// Second
}

// Formatting keeps the comments.
func ExampleFormat() {
	text, err := syntax.Format(syntax.NewSource("relay.poosl", relay))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(text)
	// Output:
	// process class Relay()
	// ports In, Out
	// messages In?Job, Out!Job
	// variables
	// init Pass()()
	// methods
	// 	Pass()() In?Job; delay 2; // the wire
	// 		Out!Job; Pass()()
}
