package docs_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sojourn/library"
)

var (
	shellWord  = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
	quoted     = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
	sourcePath = regexp.MustCompile(`^(\./)?(app|assets|docs|editor|engine|library|plots|\.ci)/[a-z0-9_./-]*$`)
	longFlag   = regexp.MustCompile(`--[a-z][a-z-]*`)
)

// shellWords splits a simple command, up to its comment.
func shellWords(line string) (words []string) {
	for _, word := range shellWord.FindAllString(line, -1) {
		if word[0] == '#' {
			break
		}
		words = append(words, quoted.ReplaceAllString(word, "$1$2"))
	}
	return words
}

func commandLines(script string) []string {
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(script, "\\\n", " ")), "\n")
}

// checkCommands checks what can be known of commands without running them.
func checkCommands(script string) (err error) {
	for _, line := range commandLines(script) {
		words := shellWords(line)
		for len(words) > 0 && strings.Contains(words[0], "=") { // the environment
			words = words[1:]
		}
		for _, word := range words {
			if sourcePath.MatchString(word) {
				_, missing := os.Stat(filepath.Join(repository, strings.TrimSuffix(word, "...")))
				err = errors.Join(err, missing)
			}
		}
		switch {
		case len(words) < 2:
		case filepath.Base(words[0]) == "sojourn":
			err = errors.Join(err, checkUsage(words[1:]))
		case words[0] == "make":
			err = errors.Join(err, checkMake(words[1:]))
		case words[0] == "go" && words[1] == "test":
			err = errors.Join(err, checkGoTest(words[2:]))
		}
	}
	return err
}

// checkUsage asks for help beside the flags, which are parsed first.
func checkUsage(args []string) error {
	afterCommand := 0
	if regexp.MustCompile(`^[a-z]+$`).MatchString(args[0]) {
		if !slices.Contains(commands(), args[0]) {
			return fmt.Errorf("sojourn has no command %s", args[0])
		}
		afterCommand = 1
	}
	_, err := sojourn(slices.Insert(args, afterCommand, "--help")...)
	return err
}

func checkMake(args []string) error {
	makefile, err := os.ReadFile(filepath.Join(repository, "Makefile"))
	for _, arg := range args {
		if name, _, isVariable := strings.Cut(arg, "="); isVariable && !strings.Contains(string(makefile), "$("+name+")") {
			err = errors.Join(err, fmt.Errorf("the Makefile has no variable %s", name))
		} else if !isVariable && !strings.Contains(string(makefile), "\n"+name+":") {
			err = errors.Join(err, fmt.Errorf("the Makefile has no target %s", name))
		}
	}
	return err
}

// checkGoTest fails if -run or -bench selects nothing, which go test would pass.
func checkGoTest(args []string) error {
	var sources []byte
	for _, arg := range args {
		files, _ := filepath.Glob(filepath.Join(repository, arg, "*_test.go")) // an argument that is no package has none
		for _, file := range files {
			source, err := os.ReadFile(file)
			if err != nil {
				return err
			}
			sources = append(sources, source...)
		}
	}
	for i, arg := range args[:max(len(args)-1, 0)] {
		if pattern, _, _ := strings.Cut(args[i+1], "/"); (arg == "-run" || arg == "-bench") && pattern != "NONE" {
			if found, _ := regexp.Match(`func (Test|Benchmark)\w*(`+pattern+`)`, sources); !found {
				return fmt.Errorf("no test or benchmark matches %s", pattern)
			}
		}
	}
	return nil
}

// commands returns those that the help lists.
func commands() (names []string) {
	help, _ := sojourn("--help")
	for _, row := range regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`).FindAllStringSubmatch(help, -1) {
		names = append(names, row[1])
	}
	return names
}

func TestCommandsAndPathsInSentencesExist(t *testing.T) {
	for _, p := range readPages(t) {
		for _, span := range p.spans {
			err := checkCommands(strings.ReplaceAll(span, "\n", " "))
			if err != nil && !strings.Contains(err.Error(), "flag needs an argument") { // a sentence may name a flag without its value
				t.Errorf("%s has `%s`: %v", p.name(), span, err)
			}
		}
	}
}

func TestTheCommandLineHasEveryCommandAndFlag(t *testing.T) {
	reference := readPage(t, "command-line.md")
	described := longFlag.FindAllString(strings.Join(reference.spans, " "), -1)
	names := commands()
	if !slices.Contains(names, "run") {
		t.Fatalf("the help lists the commands %v", names)
	}
	for _, name := range append(names, "") {
		if !strings.Contains(reference.text, "\n| `sojourn "+name) {
			t.Errorf("the table of commands lacks %s", name)
		}
		help, err := sojourn(strings.Fields(name + " --help")...)
		_, flags, found := strings.Cut(help, "\nFlags:\n")
		if err != nil || !found {
			t.Fatalf("the help of %q has no flags: %v", name, err)
		}
		for line := range strings.Lines(flags) {
			if flag := longFlag.FindString(line); flag != "" && !slices.Contains(described, flag) {
				t.Errorf("the page lacks %s of sojourn %s", flag, name)
			}
		}
	}
}

func TestTheLibraryHasEveryExampleAndFile(t *testing.T) {
	entry := readPage(t, "library.md")
	for _, example := range library.Examples() {
		if !slices.Contains(entry.spans, example.Name) {
			t.Errorf("the page lacks the example %s", example.Name)
		}
	}
	files, err := filepath.Glob(filepath.Join(repository, "library", "lib", "*.poosl"))
	if err != nil || len(files) == 0 {
		t.Fatal("there are no libraries", err)
	}
	for _, file := range files {
		if !slices.Contains(entry.links, filepath.ToSlash(file)) {
			t.Errorf("the page lacks a link to %s", file)
		}
	}
}
