package slurm

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Options are a user's options for sbatch, checked. The zero value has none.
type Options struct {
	args     []string // each is one whole option, so that sbatch can take none of them for the script
	throttle int      // how many tasks may run at once; 0 for any number
	cpus     int      // for each task; 0 if not given
}

// refused are the options that would take the jobs out of our hands.
var refused = []struct {
	long   string
	short  byte
	reason string
}{
	{"wrap", 0, "the sweep writes the batch script"},
	{"wait", 'W', "the sweep itself waits for its jobs"},
	{"clusters", 'M', "the sweep follows its jobs on the cluster that it runs on"},
	{"uid", 0, "the sweep follows only your own jobs"},
	{"test-only", 0, "it would submit nothing"},
	{"help", 'h', "it would submit nothing"},
	{"usage", 0, "it would submit nothing"},
	{"version", 'V', "it would submit nothing"},
}

// switches are the short options that take no value, and so may have another attached, as in -Ha1-3.
const switches = "HOQksv"

var (
	nextOption = regexp.MustCompile(`\s+--?[A-Za-z]`)
	nameAlone  = regexp.MustCompile(`^(-[A-Za-z]|--[A-Za-z-]+)\s+`)
)

// Split cuts a text such as "--time=10 -p short" into words for ParseOptions.
// A value reaches to the next option, and nothing in it is special: "--comment=it's $5" is one word.
func Split(text string) (words []string) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		end := len(text)
		if at := nextOption.FindStringIndex(text); at != nil {
			end = at[0]
		}
		if name := nameAlone.FindStringSubmatch(text[:end]); name != nil {
			words = append(words, name[1], text[len(name[0]):end])
		} else {
			words = append(words, text[:end])
		}
		text = text[end:]
	}
	return words
}

// ParseOptions checks words as they would follow sbatch on a command line.
// Of --array it takes only a throttle, as in --array=%8.
func ParseOptions(words []string) (Options, error) {
	var o Options
	for i := 0; i < len(words); i++ {
		arg := words[i]
		if !strings.HasPrefix(arg, "-") || strings.Trim(arg, "-") == "" {
			return Options{}, fmt.Errorf("%q is not an option of sbatch; write options as in --time=10", arg)
		}
		if i+1 < len(words) && !strings.HasPrefix(words[i+1], "-") {
			if len(arg) == 2 {
				i++
				arg += words[i]
			} else if strings.HasPrefix(arg, "--") && !strings.Contains(arg, "=") {
				i++
				arg += "=" + words[i]
			}
		}
		if err := o.add(arg); err != nil {
			return Options{}, err
		}
	}
	return o, nil
}

func (o *Options) add(arg string) error {
	for _, r := range refused {
		if _, ok := valueOf(arg, r.long, r.short); ok {
			return fmt.Errorf("the option %s cannot be passed to sbatch: %s", arg, r.reason)
		}
	}
	if value, ok := valueOf(arg, "array", 'a'); ok {
		digits, isThrottle := strings.CutPrefix(value, "%")
		n, err := strconv.Atoi(digits)
		if !isThrottle || err != nil || n < 1 {
			return fmt.Errorf("the option %s cannot be passed to sbatch: the sweep numbers its own tasks; --array=%%8 lets 8 run at once", arg)
		}
		o.throttle = n
		return nil
	}
	if value, ok := valueOf(arg, "cpus-per-task", 'c'); ok {
		o.cpus, _ = strconv.Atoi(value) // sbatch reports a bad number
	}
	o.args = append(o.args, arg)
	return nil
}

// valueOf reports whether arg is the given option, which sbatch also knows by any start of its name.
func valueOf(arg, long string, short byte) (value string, ok bool) {
	if rest, isLong := strings.CutPrefix(arg, "--"); isLong {
		name, value, _ := strings.Cut(rest, "=")
		return value, name != "" && strings.HasPrefix(long, name)
	}
	rest := strings.TrimLeft(arg[1:], switches)
	if rest == "" || rest[0] != short {
		return "", false
	}
	return rest[1:], true
}
