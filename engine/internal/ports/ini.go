package ports

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/load"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/spell"
)

// A section is the part of an INI file that describes one port.
type section struct {
	path, name string
	line       int
	entries    []entry
}

type entry struct {
	key, value string
	line       int
}

func (e entry) hasKey(key string) bool { return strings.EqualFold(e.key, key) }

func readSections(path string) (map[string]*section, error) {
	text, err := load.ReadText(path)
	if err != nil {
		return nil, err
	}
	sections := make(map[string]*section)
	var current *section
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		line = strings.TrimSpace(line)
		faultf := func(format string, args ...any) error {
			return fmt.Errorf("%s:%d: %s", path, i+1, fmt.Sprintf(format, args...))
		}
		switch {
		case line == "" || line[0] == '#' || line[0] == ';':
		case line[0] == '[':
			name, _, closed := strings.Cut(line[1:], "]")
			if name = strings.TrimSpace(name); !closed {
				return nil, faultf("this section's name has no closing ]")
			}
			if earlier := sections[name]; earlier != nil {
				return nil, faultf("there is already a section [%s], on line %d", name, earlier.line)
			}
			current = &section{path: path, name: name, line: i + 1}
			sections[name] = current
		default:
			key, value, found := strings.Cut(line, "=")
			if key = strings.TrimSpace(key); !found || key == "" {
				return nil, faultf("expected [port] or key=value%s", pasted.Advice(line))
			}
			if current == nil {
				return nil, faultf("the key %s comes before the first [port]", key)
			}
			if earlier, found := current.find(key); found {
				return nil, faultf("the key %s is already set, on line %d", key, earlier.line)
			}
			if c, _ := pasted.First(strings.TrimSpace(value)); c.IsQuote() {
				return nil, faultf("the value of %s starts with %s", key, c.Remedy())
			}
			current.entries = append(current.entries, entry{key, valueIn(value), i + 1})
		}
	}
	return sections, nil
}

// A comment after a value has space on both sides of its mark, since a file may be called "run #1".
var endComment = regexp.MustCompile(`\s+[;#]\s.*$`)

// valueIn drops the quotes around a value, and a comment after it.
func valueIn(text string) string {
	text = strings.TrimSpace(text)
	bare := endComment.ReplaceAllString(text, "")
	for _, value := range []string{bare, text} {
		if last := len(value) - 1; last > 0 && value[0] == '"' && value[last] == '"' {
			return value[1:last]
		}
	}
	return bare
}

func (s *section) find(key string) (entry, bool) {
	for _, e := range s.entries {
		if e.hasKey(key) {
			return e, true
		}
	}
	return entry{line: s.line}, false
}

// errorf reports a fault on the line of a key, or of the section if it lacks the key.
func (s *section) errorf(key, format string, args ...any) error {
	e, _ := s.find(key)
	return fmt.Errorf("%s:%d: port %s: %w", s.path, e.line, s.name, fmt.Errorf(format, args...))
}

func (s *section) require(keys ...string) error {
	for _, key := range keys {
		if _, found := s.find(key); found {
			continue
		}
		for _, e := range s.entries {
			if suggestion := spell.Suggest(e.key, slices.Values([]string{key})); suggestion != "" {
				return s.errorf(e.key, "there is no key %s%s", e.key, suggestion)
			}
		}
		return s.errorf(key, "the key %s is missing", key)
	}
	return nil
}

func (s *section) text(key string) string {
	e, _ := s.find(key)
	return e.value
}

// choice returns the proper spelling of a value from a list, or the first of them if the key is absent.
func (s *section) choice(key string, choices ...string) (string, error) {
	e, found := s.find(key)
	for _, choice := range choices {
		if !found || strings.EqualFold(choice, e.value) {
			return choice, nil
		}
	}
	return "", s.errorf(key, "%s is one of %s, not %q%s", key, strings.Join(choices, ", "), e.value,
		spell.Suggest(e.value, slices.Values(choices)))
}

// count returns a whole number above 0, or 0 if the key is absent.
func (s *section) count(key string) (int64, error) {
	e, found := s.find(key)
	n, err := strconv.ParseInt(e.value, 10, 64)
	if found && (err != nil || n < 1) {
		return 0, s.errorf(key, "%s is a whole number above 0, not %q%s", key, e.value, pasted.Advice(e.value))
	}
	return n, nil
}

// number returns a finite number, or 0 if the key is absent.
func (s *section) number(key string) (float64, error) {
	e, found := s.find(key)
	x, err := strconv.ParseFloat(e.value, 64)
	if found && (err != nil || !numeric.IsFinite(x)) {
		return 0, s.errorf(key, "%s is a number, not %q%s", key, e.value, pasted.Advice(e.value))
	}
	return x, nil
}
