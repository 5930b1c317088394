package load

import (
	"encoding/xml"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// projectSettings is where Eclipse POOSL keeps a project's include directories.
const projectSettings = ".settings/org.eclipse.poosl.xtext.Poosl.prefs"

// projectIncludes returns the include directories of the nearest Eclipse project at or above dir.
func (l *loader) projectIncludes(dir string) []string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	dirs, known := l.projects[dir]
	if known {
		return dirs
	}
	if text, err := ReadText(filepath.Join(dir, projectSettings)); err == nil {
		for _, entry := range includeEntries(parseProperties(text)) {
			dirs = append(dirs, includeDir(dir, entry))
		}
	} else if parent := filepath.Dir(dir); parent != dir {
		dirs = l.projectIncludes(parent)
	}
	l.projects[dir] = dirs
	return dirs
}

// includeEntries returns the values of poosl.include0, poosl.include1... in order of number.
func includeEntries(properties map[string]string) (entries []string) {
	byNumber := make(map[int]string)
	for _, key := range slices.Sorted(maps.Keys(properties)) {
		digits, isInclude := strings.CutPrefix(key, "poosl.include")
		if number, err := strconv.Atoi(digits); isInclude && err == nil && properties[key] != "" {
			byNumber[number] = slashed(properties[key])
		}
	}
	for _, number := range slices.Sorted(maps.Keys(byNumber)) {
		entries = append(entries, byNumber[number])
	}
	return entries
}

// includeDir finds the folder that an entry means: an absolute one, or one in the workspace, which is
// taken to be the folder above the project. There an entry starts with the name of a project,
// which need not be the name of its folder any more.
func includeDir(project, entry string) string {
	inWorkspace := filepath.Join(filepath.Dir(project), entry)
	candidates := []string{inWorkspace}
	if isAbsolute(entry) {
		candidates = []string{filepath.Clean(entry), inWorkspace}
	}
	name, rest, _ := strings.Cut(strings.Trim(entry, "/"), "/")
	if inProject := filepath.Join(project, rest); name == projectName(project) {
		candidates = slices.Insert(candidates, len(candidates)-1, inProject)
	} else if rest != "" {
		candidates = append(candidates, inProject)
	}
	for _, candidate := range candidates {
		if found, ok := locate(candidate); ok {
			return found
		}
	}
	return candidates[0]
}

// projectName returns the name that Eclipse knows a project by.
func projectName(project string) string {
	var description struct {
		Name string `xml:"name"`
	}
	text, err := ReadText(filepath.Join(project, ".project"))
	if err != nil || xml.Unmarshal([]byte(text), &description) != nil {
		return filepath.Base(project)
	}
	return description.Name
}

// parseProperties reads the format of java.util.Properties.
func parseProperties(text string) map[string]string {
	const blanks = " \t\f"
	properties := make(map[string]string)
	var entry strings.Builder
	for line := range strings.SplitSeq(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)+"\n", "\n") {
		line = strings.TrimLeft(line, blanks)
		if entry.Len() == 0 && (line == "" || line[0] == '#' || line[0] == '!') {
			continue
		}
		if backslashes := len(line) - len(strings.TrimRight(line, `\`)); backslashes%2 == 1 {
			entry.WriteString(line[:len(line)-1])
			continue
		}
		key, value := entry.String()+line, ""
		entry.Reset()
		if end := strings.IndexAny(key, "=:"+blanks); end >= 0 {
			key, value = key[:end], strings.TrimLeft(key[end:], blanks)
		}
		if value != "" && (value[0] == '=' || value[0] == ':') {
			value = strings.TrimLeft(value[1:], blanks)
		}
		properties[key] = unescapeProperty(value)
	}
	return properties
}

func unescapeProperty(value string) string {
	var text strings.Builder
	for i := 0; i < len(value); i++ {
		if value[i] != '\\' || i+1 == len(value) {
			text.WriteByte(value[i])
			continue
		}
		i++
		if value[i] == 'u' && i+5 <= len(value) {
			if code, err := strconv.ParseUint(value[i+1:i+5], 16, 16); err == nil {
				text.WriteRune(rune(code))
				i += 4
				continue
			}
		}
		if control := strings.IndexByte("tnrf", value[i]); control >= 0 {
			text.WriteByte("\t\n\r\f"[control])
		} else {
			text.WriteByte(value[i])
		}
	}
	return text.String()
}
