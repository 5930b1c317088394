package kind_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// singleServer is a small kind of model: the M/G/1 queue.
var singleServer = kind.Kind{
	Name: "mg1",
	Read: func(r *kind.Reader) kind.Model {
		return mg1{r.Root().Get("rate").Positive(), r.Root().Get("service").Time()}
	},
}

type mg1 struct {
	rate    float64
	service kind.Distribution
}

// Solve applies the formula of Pollaczek and Khinchine.
func (q mg1) Solve(context.Context, kind.Request) (*kind.Solution, error) {
	load := q.rate * q.service.Mean
	if load >= 1 {
		return nil, &kind.Refusal{Reason: "the queue is unstable", Advice: "Lower the rate."}
	}
	wait := q.rate * q.service.Moment(2) / (2 * (1 - load))
	return &kind.Solution{Method: "formula", Exact: true, Values: []kind.Value{{Name: "wait", Value: wait}}}, nil
}

// Translate is where a full kind writes its POOSL, with a [kind.Writer].
func (mg1) Translate() (kind.Translation, error) { return kind.Translation{}, errors.ErrUnsupported }

// A kind reads its keys, and the frame does the rest: parameters, arithmetic, times, and faults with their places.
// At load 1/2, a constant service time of 2 gives a wait of 1.
func Example() {
	source := syntax.NewSource("queue.toml", `kind = "mg1"
parameters = { gap = 4 }
rate = "1 / gap"
service = "constant(2)"
`)
	file := kind.Load(source, []kind.Kind{singleServer}, nil)
	if file.HasErrors() {
		log.Fatal(file.Problems)
	}
	solution, err := file.Model.Solve(context.Background(), kind.Request{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Values[0].Name, solution.Values[0].Value)

	fmt.Println(file.With(map[string]string{"gap": "-4"}).Problems[0])
	// Output:
	// wait 1
	// queue.toml:3:8: rate must be above 0, but 1 / gap is -0.25
}

// The tree knows where each value stands, so a program can change one and keep the rest of the text.
func ExampleParse() {
	text := "rate   = 0.5  # jobs a second"
	root, _ := kind.Parse(syntax.NewSource("queue.toml", text))
	rate := root.Get("rate")
	fmt.Println(text[:rate.Start] + fmt.Sprint(3*rate.Number) + text[rate.End:])
	// Output: rate   = 1.5  # jobs a second
}
