package tomledit

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
)

type table = map[string]any

// decoded is the text as another parser reads it.
func decoded(t *testing.T, text string) table {
	var all table
	if _, err := toml.Decode(text, &all); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	items := []any{}
	switch list := all["s"].(type) {
	case []any:
		items = list
	case []table:
		for _, item := range list {
			items = append(items, item)
		}
	}
	for _, item := range items {
		if item.(table)["r"] == nil {
			item.(table)["r"] = table{} // a dotted table goes with its last key
		}
	}
	all["s"] = items
	return all
}

// randomFile writes a list s in one of the ways that people do, with numbered comments.
func randomFile(r *rand.Rand) string {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	comments := 0
	end := func() string {
		comments++
		return pick("\n", "\n\n", fmt.Sprintf(" # c%d, ]\n", comments), fmt.Sprintf("\n# c%d }\n", comments))
	}
	text, count := "k = 1"+end(), r.IntN(4)
	if r.IntN(2) == 0 {
		for range count {
			text += "[[s]]" + end() + pick("", "  ") + "n = 'a'" + end() + pick("", "r.x = 1"+end(), "r = {x=1, y=2}"+end(), "[s.r]"+end()+"x = 1"+end(), "[s.r.z]"+end()+"q = 1"+end())
		}
	} else {
		text += "s = [" + pick("", " ", end())
		for i := range count {
			text += pick("", "  ") + pick(`{ n = "a" }`, `{n="b",r={x=1}}`, `{ r.x = 1, n = "a", r.y = 2 }`, "{}")
			if i < count-1 || r.IntN(2) == 0 {
				text += pick(",", ", ", ","+end(), " ,"+end(), end()+",")
			} else {
				text += pick("", end())
			}
		}
		text += "]" + end()
	}
	text += pick("", "[diagram]"+end())
	if r.IntN(4) == 0 {
		text = strings.TrimRight(text, "\n")
	}
	return strings.ReplaceAll(text, "\n", pick("\n", "\r\n"))
}

// randomEdit does the same to a file and to what it should decode to.
func randomEdit(r *rand.Rand, f *File, want table) {
	items := want["s"].([]any)
	if len(items) == 0 || r.IntN(5) == 0 {
		f.Add(Path{"s"}, Pair{"n", String("a")})
		want["s"] = append(items, table{"n": "a", "r": table{}})
		return
	}
	i, key := r.IntN(len(items)), []string{"x", "y", "z", "a b"}[r.IntN(4)]
	at, item := Path{"s", strconv.Itoa(i)}, items[i].(table)
	switch rewards := item["r"].(table); r.IntN(7) {
	case 0:
		count := min(1+r.IntN(2), len(items)-i)
		f.Remove(at, Path{"s", strconv.Itoa(i + count - 1)})
		want["s"] = slices.Delete(items, i, i+count)
	case 1:
		f.Set(at.To("r", key), Number("7"))
		rewards[key] = int64(7)
	case 2:
		f.Remove(at.To("r", key))
		delete(rewards, key)
	case 3:
		f.Remove(at.To("n"))
		delete(item, "n")
	case 4:
		f.Append(at.To("list"), String("q\"#"))
		list, _ := item["list"].([]any)
		item["list"] = append(list, "q\"#")
	case 5:
		f.Set(Path{key}, Bool(true))
		want[key] = true
	default:
		f.Rename(f.Match("s.*.n"), "a", "b")
		for _, item := range items {
			if item.(table)["n"] == "a" {
				item.(table)["n"] = "b"
			}
		}
	}
}

func TestRandomEditsAgreeWithAnotherParserAndKeepComments(t *testing.T) {
	comment := regexp.MustCompile(`# c\d+[^\r\n]*`)
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 9))
		f := parsed(t, randomFile(r))
		for range 6 {
			before := f.Text()
			want := decoded(t, before)
			if randomEdit(r, f, want); f.Err() != nil {
				t.Fatalf("seed %d: %v in\n%s", seed, f.Err(), before)
			}
			if got := decoded(t, f.Text()); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: got %v, want %v, from\n%s\nto\n%s", seed, got, want, before, f.Text())
			}
			mixed := strings.Contains(before, "\r\n") && strings.Count(f.Text(), "\n") != strings.Count(f.Text(), "\r\n")
			if mixed || !slices.Equal(comment.FindAllString(before, -1), comment.FindAllString(f.Text(), -1)) {
				t.Fatalf("seed %d: comments or line ends differ from\n%s\nto\n%s", seed, before, f.Text())
			}
		}
	}
}
