package guard_test

import (
	"fmt"
	"strings"

	"sojourn/engine/guard"
)

func faulty() error { panic("a slip") }

func ExampleWatch() {
	stop := guard.Watch(func(p *guard.Panic) {
		fmt.Println("the stack names the place:", strings.Contains(p.Stack, "guard_test.faulty"))
	})
	defer stop()
	fmt.Println(guard.Try(faulty))
	// Output:
	// the stack names the place: true
	// internal error in Sojourn: a slip
}
