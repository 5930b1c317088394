package study

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// What a store holds besides its manifest.
const (
	lockName    = "study.lock"
	recordsName = "records" // a file of lines for each writer, so that writers need no locks
	pointsName  = "points"  // a folder for each point that prints or writes
)

// A store reads the records in a folder, also while others add to them. All that it keeps of a point is where it is.
type store struct {
	folder, identity string
	files            []recordFile
	numbers          map[string]int // of the files, by name
	places           []place
	count            int
	trustsSizes      bool     // a scan opens only the files that look longer, which on a shared file system may lag
	open             *os.File // the file that was read last
}

type recordFile struct {
	path    string
	scanned int64 // to the end of its last whole line
}

type place struct {
	offset       int64
	file, length int32 // the length is 0 for a point that is missing
}

func newStore(folder string, m manifest) *store {
	return &store{folder: folder, identity: m.Identity, numbers: make(map[string]int), places: make([]place, m.Points)}
}

func (s *store) has(index int) bool { return s.places[index].length > 0 }

func (s *store) missing() (indices []int) {
	for i := range s.places {
		if !s.has(i) {
			indices = append(indices, i)
		}
	}
	return indices
}

func pointFolder(folder string, index int) string {
	return filepath.Join(folder, pointsName, strconv.Itoa(index))
}

// scan finds the records that are new, and shows them to see, unless that is nil. A file's name starts with the identity
// of its sweep, so what a stray task of an earlier sweep writes is never mixed in.
func (s *store) scan(see func(record)) error {
	entries, err := os.ReadDir(filepath.Join(s.folder, recordsName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), s.identity) {
			continue
		}
		number := s.numberOf(filepath.Join(s.folder, recordsName, entry.Name()))
		if s.trustsSizes {
			if info, err := entry.Info(); err == nil && info.Size() <= s.files[number].scanned {
				continue
			}
		}
		if err := s.scanFile(number, see); err != nil {
			return err
		}
	}
	return nil
}

func (s *store) numberOf(path string) int {
	number, isKnown := s.numbers[path]
	if !isKnown {
		number, s.numbers[path] = len(s.files), len(s.files)
		s.files = append(s.files, recordFile{path: path})
	}
	return number
}

// scanFile passes over a line that is damaged, and stops before one without an end, which is torn or still being written.
func (s *store) scanFile(number int, see func(record)) error {
	f := &s.files[number]
	file, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer file.Close()
	for lines := bufio.NewReader(io.NewSectionReader(file, f.scanned, math.MaxInt64-f.scanned)); ; {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if rec, err := parseRecord(line); err == nil && rec.Index >= 0 && rec.Index < len(s.places) && !s.has(rec.Index) {
			if s.put(receipt{rec.Index, f.path, f.scanned, len(line)}); see != nil {
				see(rec)
			}
		}
		f.scanned += int64(len(line))
	}
}

// A receipt says where a record has been written.
type receipt struct {
	index  int
	path   string
	offset int64
	length int
}

func (s *store) put(r receipt) {
	if !s.has(r.index) {
		s.places[r.index] = place{r.offset, int32(s.numberOf(r.path)), int32(r.length)}
		s.count++
	}
}

func (s *store) read(index int) (rec record, err error) {
	at := s.places[index]
	if path := s.files[at.file].path; s.open == nil || s.open.Name() != path {
		s.close()
		if s.open, err = os.Open(path); err != nil {
			return rec, err
		}
	}
	line := make([]byte, at.length)
	if _, err = s.open.ReadAt(line, at.offset); err == nil {
		rec, err = parseRecord(line)
	}
	if err != nil {
		return rec, fmt.Errorf("cannot read point %d from %s: %w", index, s.open.Name(), err)
	}
	return rec, nil
}

func (s *store) close() {
	if s.open != nil {
		s.open.Close() // it was only read
		s.open = nil
	}
}

// A journal is a new file of records. Each is handed to the system at once, which is enough to survive a kill.
// Against a loss of power they are synced every second, behind the backs of the workers.
type journal struct {
	file    *os.File
	lock    sync.Mutex
	size    int64
	err     error // after a failed write, the file ends in a torn line and takes no more
	syncing *time.Timer
}

func newJournal(folder, identity string) (*journal, error) {
	records := filepath.Join(folder, recordsName)
	if err := os.MkdirAll(records, 0o777); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(records, identity+"-"+rand.Text()[:12]+".jsonl"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &journal{file: file}, nil
}

func (j *journal) add(rec record) (receipt, error) {
	line, err := rec.line()
	if err != nil {
		return receipt{}, err
	}
	j.lock.Lock()
	defer j.lock.Unlock()
	if j.err == nil {
		_, j.err = j.file.Write(line)
	}
	if j.err != nil {
		return receipt{}, fmt.Errorf("cannot store a point, though the earlier ones are safe: %w", j.err)
	}
	if j.syncing == nil {
		j.syncing = time.AfterFunc(time.Second, j.sync)
	}
	j.size += int64(len(line))
	return receipt{rec.Index, j.file.Name(), j.size - int64(len(line)), len(line)}, nil
}

func (j *journal) sync() {
	j.lock.Lock()
	j.syncing = nil
	j.lock.Unlock()
	if err := j.file.Sync(); err != nil && !errors.Is(err, os.ErrClosed) && !errors.Is(err, errors.ErrUnsupported) {
		j.lock.Lock()
		defer j.lock.Unlock()
		j.err = err
	}
}

func (j *journal) close() error {
	j.sync()
	j.lock.Lock()
	defer j.lock.Unlock()
	if err := j.file.Close(); j.size > 0 {
		return errors.Join(j.err, err)
	}
	return os.Remove(j.file.Name())
}

// claim makes a folder a store, and locks it. It refuses one that holds something else.
func claim(folder string) (lock io.Closer, err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make a folder for the sweep's points: %w", err)
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	isOurs := func(e fs.DirEntry) bool { return e.Name() == lockName }
	isVisible := func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }
	if slices.ContainsFunc(entries, isVisible) && !slices.ContainsFunc(entries, isOurs) {
		if _, err := readManifest(folder); err != nil {
			return nil, fmt.Errorf("%s holds other files than those of a sweep: use an empty or a new folder", folder)
		}
	}
	lock, isHeld, err := lockFile(filepath.Join(folder, lockName))
	if isHeld {
		return nil, fmt.Errorf("another sweep is at work in %s: wait for it to end, or use another folder", folder)
	}
	return lock, err
}

// discard removes the points of a store, and nothing that someone else has put there.
func discard(folder string) error {
	return errors.Join(os.RemoveAll(filepath.Join(folder, recordsName)), os.RemoveAll(filepath.Join(folder, pointsName)))
}

// moveAside makes FOLDER.1, or the next that is free, the store of a folder's points. The folder itself stays, with its lock.
func moveAside(folder string, m manifest) (aside string, err error) {
	for n, isTaken := 1, true; isTaken; n++ {
		aside = fmt.Sprintf("%s.%d", folder, n)
		err = os.Mkdir(aside, 0o777)
		isTaken = errors.Is(err, fs.ErrExist)
	}
	if err == nil {
		err = m.write(aside)
	}
	for _, name := range []string{recordsName, pointsName} {
		if err == nil {
			if err = os.Rename(filepath.Join(folder, name), filepath.Join(aside, name)); errors.Is(err, fs.ErrNotExist) {
				err = nil
			}
		}
	}
	return aside, err
}
