package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/kind"
)

// A share is the text of a probability. One that is made from others stays arithmetic if they use parameters, so that it follows a sweep.

func shareOf(e drawn.Entry) string { return cmp.Or(e.Text("probability"), "1") }

func setShare(c *drawn.Change, e drawn.Entry, share string) {
	if share != shareOf(e) {
		c.Set(e.Path("probability"), tomledit.Number(share))
	}
}

// value returns NaN for a text that has none.
func (n *net) value(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err == nil {
		return x
	}
	x, ok := n.values[text]
	if !ok {
		if x, err = n.Evaluate(text); err != nil {
			x = math.NaN()
		}
		n.values[text] = x
	}
	return x
}

// simplest returns arithmetic as a short decimal or a fraction, if it is one and has no parameters.
func simplest(value float64, arithmetic string) string {
	const places, largestDenominator = 1e9, 1000
	if len(kind.Mentions(arithmetic)) > 0 {
		return arithmetic
	}
	if short := math.Round(value*places) / places; math.Abs(short-value) <= 1e-15 {
		return strconv.FormatFloat(math.Abs(short), 'g', -1, 64)
	}
	for d := 2.0; d <= largestDenominator; d++ {
		if top := math.Round(value * d); math.Abs(top/d-value) <= 1e-15 {
			return fmt.Sprintf("%g/%g", top, d)
		}
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// term returns a share in a form that can be subtracted or multiplied.
func term(share string) string {
	if _, err := strconv.ParseFloat(share, 64); err != nil && strings.ContainsAny(share, "+-") {
		return "(" + share + ")"
	}
	return share
}

func (n *net) total(links []drawn.Entry) (sum float64, terms []string) {
	for _, e := range links {
		sum, terms = sum+n.value(shareOf(e)), append(terms, term(shareOf(e)))
	}
	return sum, terms
}

// leftOver returns "0" if the links leave nothing, or if that cannot be told.
func (n *net) leftOver(links []drawn.Entry) string {
	sum, terms := n.total(links)
	if !(sum < 1-drawn.Rounding) {
		return "0"
	}
	return simplest(1-sum, strings.Join(append([]string{"1"}, terms...), " - "))
}

// makeRoom shrinks links in proportion, and returns the share of one more: as much as they then have on average.
func (n *net) makeRoom(c *drawn.Change, links []drawn.Entry) string {
	targets := map[string]bool{}
	for _, e := range links {
		targets[e.Text("to")] = true
	}
	count := float64(len(targets))
	for _, e := range links {
		if x := n.value(shareOf(e)); !math.IsNaN(x) {
			setShare(c, e, simplest(x*count/(count+1), fmt.Sprintf("%s*%g/%g", term(shareOf(e)), count, count+1)))
		}
	}
	c.Say("No probability was left, so the others have made room in proportion.")
	return simplest(1/(count+1), "")
}

// scaled returns the shares with which links, in their present proportions, leave a share over.
func (n *net) scaled(c *drawn.Change, links []drawn.Entry, left string) (shares []string) {
	sum, terms := n.total(links)
	if len(links) > 0 && !(sum > 0) {
		c.Fail(fmt.Errorf("the probabilities from %s have no sum above 0 to scale", links[0].Text("from")))
		return nil
	}
	rest := 1 - n.value(left)
	for i, e := range links {
		arithmetic := fmt.Sprintf("%s/(%s)", terms[i], strings.Join(terms, " + "))
		switch {
		case math.Abs(sum-rest) < drawn.Rounding && len(kind.Mentions(left)) == 0:
			shares = append(shares, shareOf(e))
			continue
		case len(links) == 1:
			arithmetic = "1 - " + term(left)
		case left != "0":
			arithmetic = fmt.Sprintf("(1 - %s)*%s", term(left), arithmetic)
		}
		shares = append(shares, simplest(n.value(shareOf(e))/sum*rest, arithmetic))
	}
	return shares
}

func (n *net) checkShare(c *drawn.Change, share string) {
	x, err := n.Evaluate(share)
	if c.Fail(err); x < 0 || x > 1 {
		c.Fail(fmt.Errorf("a probability must lie between 0 and 1, and this is %g", x))
	}
}

// shareField is the probability of a link. Of two that add up to 1, the other follows where it has to: if they would exceed 1, or no job may leave.
func (n *net) shareField(e drawn.Entry, peers []drawn.Entry) diagram.Field {
	return e.Field("Probability", shareOf(e), func(c *drawn.Change, share string) {
		n.checkShare(c, share)
		setShare(c, e, share)
		class := e.Text("class")
		pair := slices.DeleteFunc(slices.Clone(peers), func(p drawn.Entry) bool { return class != "" && p.Has("class") && p.Text("class") != class })
		if sum, _ := n.total(pair); len(pair) != 2 || !(math.Abs(sum-1) < drawn.Rounding) || pair[0].Text("class") != pair[1].Text("class") {
			return
		}
		isClosed := len(n.open) == 0 || class != "" && !slices.Contains(n.open, class)
		other := pair[slices.IndexFunc(pair, func(p drawn.Entry) bool { return p.Index() != e.Index() })]
		if x := n.value(share); isClosed || x > n.value(shareOf(e)) {
			setShare(c, other, simplest(1-x, "1 - "+term(share)))
		}
	})
}
