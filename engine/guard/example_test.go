package guard_test

import (
	"errors"
	"fmt"

	"sojourn/engine/guard"
)

// A panic costs one job, and the others go on.
func ExampleGet() {
	for _, servers := range []int{3, 0, 4} {
		share, err := guard.Get(func() (int, error) { return 12 / servers, nil })
		if _, isInternal := errors.AsType[*guard.Panic](err); isInternal {
			fmt.Println("internal error")
		} else {
			fmt.Println(share)
		}
	}
	// Output:
	// 4
	// internal error
	// 3
}
