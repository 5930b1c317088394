//go:build unix

package fuzz

import (
	"regexp"
	"strings"
)

// grammar gives well-formed processes. The first choice of each rule ends it soonest, and some choices fail in a run.
var grammar = map[string][]string{
	"S": {
		"<A>", "<A>", "<A>", "<S>; <S>", "<S>; <S>", "par <S> and <S> rap", "sel <S> or <S> les", "sel <S> or <S> or <S> les", "(abort (<S>) with (<S>))", "(interrupt (<S>) with (<S>))",
		"[<B>] (<S>)", "if <B> then <S> else <S> fi", "if <B> then <S> fi", "while <B> do <S> od", "switch <I> do case 0 then <S> case <I> then <S> default <S> od",
	},
	"A": {
		"skip", "delay <D>", "delay <D>", "delay <D>", "{<E>; <E>}", "N := <I>", "<E>", "<P>!m(<V>)", "<P>!m(<I>) {<E>}", "<P>?m(X)", "<P>?m(L | <B>) {<E>}", "<P>!n()", "<P>?n()",
		"a()()", "b()()", "f(<I>)(L)", "f(<I>)(N)",
	},
	"P": {"p", "p", "q"},
	"D": {"Gap sample", "Gap sample", "Gap sample", "Gap sample", "Gap sample", "1", "0", "0.5", "<I>", "Gap sample * 2.0", "1.0e308", "1.0e-308", "Gap sample + Gap sample"},
	"I": {"N", "0", "1", "2", "Id", "(N + 1) modulo(3)", "(N + 1) min(2)", "Q size", "Dice randomInt(2)", "Box get", "(if <B> then <I> else <I> fi)", "(N := <I>)"},
	"B": {"true", "false", "N = <I>", "N < <I>", "Q isEmpty", "Q isEmpty not", "Coin sample", "Dice random < 0.5", "X = <V>", "X == nil", "L != nil", "(<B>) & (<B>)", "(<E>; <B>)"},
	"V": {"<I>", "<I>", "X", "L", "Q", "Box", "nil", "Gap", `"s"`, "Box copy", "Q deepCopy", "Gap sample", "Dice random"},
	"E": {
		"N := <I>", "X := <V>", "L := <V>", "if Q size < 2 then Q add(<V>) fi", "Q remove", "Box set(<I>)", "Box link(<V>)", "Mean rewardBM(<R>)", "Mean rewardRC(<R>, <B>)",
		"Level rewardBM(<R>, currentTime)", "Level rewardBM(<R>, currentTime)", "Flow rewardBM(<R>, currentTime)", "X printString", "<C>", "Gap withParameter(<R>)",
	},
	"R": {"N", "<I>", "<I>", "<I>", "1", "0.5", "-1", "1.0e308", "1.0e-308", "Gap sample", "currentTime", "Dice random"},
}

var rule = regexp.MustCompile(`<[A-Z]>`)

func (c *caller) expand(text string, depth int) string {
	return rule.ReplaceAllStringFunc(text, func(name string) string {
		if name == "<C>" {
			return "(" + c.calls() + ")"
		}
		choices := grammar[name[1:2]]
		if depth <= 0 && name == "<S>" || depth < -3 {
			choices = choices[:1]
		}
		return c.expand(pick(c.dice, choices...), depth-1)
	})
}

const processForm = `
process class NAME(Id : Integer) ports p, q
messages p!m(Object), p?m(Object), q!m(Object), q?m(Object), p!n(), p?n(), q!n(), q?n()
variables N, X, Y, Q, Box, Gap, Coin, Dice, Mean, Level, Flow : Object
init start()()
methods
	start()()
		{N := 0; Q := new(Queue); Box := new(Cell) set(0); Gap := new(Exponential) withParameter(2); Coin := new(Bernoulli) withParameter(0.25);
		Dice := new(RandomGenerator) randomiseSeed; Mean := new(LongRunSampleSTATISTIC) withParameters(0.9, 0.9);
		Level := new(LongRunTimeSTATISTIC) withParameters(0.9, 0.9); Flow := new(LongRunRateAverage) withParameters(0.9, 0.9)};
		a()()
	a()() | L : Object | <S>; delay Gap sample; a()()
	b()() | L : Object | <S>
	f(In : Integer)(Out : Object) | L : Object | Out := In; <A>
`

const programEnd = `
data class Cell extends Object variables Content, Next : Object methods
	set(To : Object) : Cell Content := To; return self
	link(To : Object) : Cell Next := To; return self
	get : Object return Content
	copy : Cell return self shallowCopy
cluster class Pair(Count : Integer) ports p instances Part[i : Count] : Two(Id := i) channels { p, Part.p } { Part.q }
`

func writeProgram(d dice, _ string) string {
	c := caller{d, make(map[string]string)}
	var text strings.Builder
	for _, name := range []string{"One", "Two"} {
		form := strings.NewReplacer("NAME", name, "STATISTIC", pick(d, "Average", "Variance")).Replace(processForm)
		text.WriteString(c.expand(form, 1+d.IntN(3)))
	}
	return c.preamble() + text.String() + programEnd + pick(d,
		"system instances A : One(Id := 1) channels",
		"system instances A : One(Id := 1) B : Two(Id := 2) channels { A.p, B.p } { A.q, B.q }",
		"system instances A : One(Id := 0) B : Pair(Count := 2) channels { A.p, B.p }")
}
