package main

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A file is one of a model's. The first of a list is the top file.
type file struct{ name, text string }

func poosl(parts ...string) []file { return []file{{"m.poosl", strings.Join(parts, "")}} }
func pmif(parts ...string) []file  { return []file{{"m.xml", strings.Join(parts, "")}} }

func toml(kind string, parts ...string) []file {
	return []file{{"m.toml", `kind = "` + kind + "\"\n" + strings.Join(parts, "")}}
}

// times repeats a text with its number, from 0, in place of # and the next number in place of #+.
func times(n int, text string) string {
	if !strings.Contains(text, "#") {
		return strings.Repeat(text, n)
	}
	var all strings.Builder
	pieces := strings.Split(text, "#")
	for i := range n {
		all.WriteString(pieces[0])
		for _, piece := range pieces[1:] {
			number := i
			if strings.HasPrefix(piece, "+") {
				number, piece = i+1, piece[1:]
			}
			all.WriteString(strconv.Itoa(number))
			all.WriteString(piece)
		}
	}
	return all.String()
}

// at is the text that times makes for one number.
func at(number int, text string) string { return strings.ReplaceAll(text, "#", strconv.Itoa(number)) }

func nested(n int, opening, inside, closing string) string {
	return times(n, opening) + inside + times(n, closing)
}

const (
	oneInstance = "\nsystem instances I : P() channels\n"
	idleClass   = "process class P() ports In, Out messages variables init Go()() methods Go()() delay 1\n"
	nodeClass   = "data class Node extends Object variables Next, Other : Object methods\n" +
		"link(A, B : Object) : Node Next := A; Other := B; return self\n" +
		"down : Object return self down\n" +
		"grow(N : Integer) : Node return if N = 0 then self else self link(new(Node) grow(N - 1), new(Node) grow(N - 1)) fi\n"
)

// process is a class P with the variables A, B and N, whose method Go has the given body. More methods may follow it.
func process(body string) string {
	return "process class P() ports In, Out messages variables A, B : Object, N : Integer init Go()() methods\nGo()()\n" + body + "\n"
}

// doing is a model with one instance of that class.
func doing(body string) []file { return poosl(nodeClass, process(body), oneInstance) }

// twoStates is the rest of a Markov chain with a parameter r.
const twoStates = `states = [{name = "A"}, {name = "B"}]
transitions = [{from = "A", to = "B", rate = "r"}, {from = "B", to = "A", rate = 1}]
`

// write puts the files in a folder, and returns the arguments of a command on them.
// In the command, the model follows the first word, and the name after -o is in the folder too.
func write(dir string, files []file, command string) ([]string, error) {
	for _, f := range files {
		if err := os.WriteFile(filepath.Join(dir, f.name), []byte(f.text), 0o666); err != nil {
			return nil, err
		}
	}
	words := strings.Fields(strings.Replace(command, " -o ", " -o=", 1))
	for i, word := range words {
		if name, isOutput := strings.CutPrefix(word, "-o="); isOutput {
			words[i] = "--output=" + filepath.Join(dir, name)
		}
	}
	return append([]string{words[0], filepath.Join(dir, files[0].name)}, words[1:]...), nil
}
