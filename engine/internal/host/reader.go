package host

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"sojourn/engine/syntax"
)

// MaxBuffered is the size in bytes of the longest item that can be read, and of a socket's unsent output.
const MaxBuffered = 64 << 20

const chunkSize = 16 << 10

var errTooLong = fmt.Errorf("the next item of the input is over the limit of %d MiB", MaxBuffered>>20)

// A Reader splits the input of a file or a socket into items. Looking for an item consumes nothing,
// and never waits for a socket; [Reader.Take] consumes it. The zero Reader is at its end.
type Reader struct {
	// supply appends what is available now, and gives io.EOF when no more will come.
	supply       func(buffer []byte) ([]byte, error)
	failure      error
	endCompletes bool // the end of the input also ends a line or a word, as it does in a file

	data     []byte
	position int64 // of data[0] in the input
	afterCR  bool  // a line feed that comes next belongs to the last item

	// An adapter looks for every kind of item after each message, so each search goes on where it stopped.
	lineEnd, wordStart, wordEnd, quote, separator search
	lastSeparator                                 byte
}

// A search is the position up to which the input is known not to hold what is sought.
type search int64

// An Item is a piece of the input that has not been consumed yet.
type Item struct {
	text    []byte
	quoted  bool
	err     error
	length  int  // of the text, with what is dropped before and after it
	afterCR bool // it ends with a line end that may still turn out to be CRLF
}

// Text returns the content, which is valid until the next call on the Reader, or the reason why it is unreadable.
func (i Item) Text() ([]byte, error) {
	if i.err != nil || !i.quoted {
		return i.text, i.err
	}
	constant, ok := syntax.ParseConstant(string(i.text))
	if !ok {
		return nil, fmt.Errorf("the input holds %.60s, which is not a valid String literal", i.text)
	}
	return []byte(constant.Text), nil
}

// Take consumes an item that the last call on the Reader found.
func (r *Reader) Take(item Item) {
	if item.length > 0 {
		r.drop(item.length)
		r.afterCR = item.afterCR
		r.finishLineEnd()
	}
}

func (r *Reader) drop(length int) {
	r.data = r.data[length:]
	r.position += int64(length)
}

func (r *Reader) finishLineEnd() {
	if r.afterCR && len(r.data) > 0 {
		if r.afterCR = false; r.data[0] == '\n' {
			r.drop(1)
		}
	}
}

// has reports whether that many bytes are available now.
func (r *Reader) has(count int) bool {
	for len(r.data) < count {
		if r.supply == nil || len(r.data) >= MaxBuffered {
			return false
		}
		before := len(r.data)
		var err error
		if r.data, err = r.supply(r.data); err != nil {
			if r.supply = nil; !errors.Is(err, io.EOF) {
				r.failure = err
			}
		}
		if len(r.data) == before {
			return false
		}
		r.finishLineEnd()
	}
	return true
}

// seek returns the index of the first wanted byte from an index on.
func (r *Reader) seek(s *search, from int, wanted func(byte) bool) (index int, found bool) {
	index = int(max(int64(from), int64(*s)-r.position))
	for r.has(index+1) && !wanted(r.data[index]) {
		index++
	}
	*s = search(r.position + int64(index))
	return index, index < len(r.data)
}

// stalled is the outcome of a search that ran out of input: a fault, or else nothing.
func (r *Reader) stalled() (Item, bool) {
	if r.failure == nil && len(r.data) >= MaxBuffered {
		return Item{err: errTooLong}, true
	}
	return Item{err: r.failure}, r.failure != nil
}

// rest is the outcome of a search for the end of an item that ran out of input.
func (r *Reader) rest(from int) (Item, bool) {
	if item, faulty := r.stalled(); faulty {
		return item, true
	}
	if !r.endCompletes {
		return Item{}, false
	}
	return Item{text: r.data[from:], length: len(r.data)}, from < len(r.data)
}

// through returns the item that the byte at end closes.
func (r *Reader) through(from, end int) Item {
	return Item{text: r.data[from:end], length: end + 1, afterCR: r.data[end] == '\r'}
}

// AtEnd reports whether all of the input has been consumed, and no more will come.
func (r *Reader) AtEnd() bool { return !r.has(1) && r.supply == nil && r.failure == nil }

// Line finds the text up to the next CR, LF or CRLF.
func (r *Reader) Line() (Item, bool) {
	if end, found := r.seek(&r.lineEnd, 0, func(b byte) bool { return b == '\n' || b == '\r' }); found {
		return r.through(0, end), true
	}
	return r.rest(0)
}

// Until finds the text up to the next separator.
func (r *Reader) Until(separator byte) (Item, bool) {
	if separator != r.lastSeparator {
		r.separator, r.lastSeparator = 0, separator
	}
	if end, found := r.seek(&r.separator, 0, func(b byte) bool { return b == separator }); found {
		return Item{text: r.data[:end], length: end + 1}, true
	}
	return r.rest(0)
}

// IsSpace reports whether a byte is white space.
func IsSpace(b byte) bool { return b == ' ' || '\t' <= b && b <= '\r' }

// Word finds the next word, with the white space before it. With andSpace, the white-space
// character after it goes with it too. In a file with no more words, the item is all that is left.
func (r *Reader) Word(andSpace bool) (Item, bool) {
	start, found := r.seek(&r.wordStart, 0, func(b byte) bool { return !IsSpace(b) })
	if !found {
		return r.rest(start)
	}
	switch end, found := r.seek(&r.wordEnd, start, IsSpace); {
	case !found:
		return r.rest(start)
	case andSpace:
		return r.through(start, end), true
	default:
		return Item{text: r.data[start:end], length: end}, true
	}
}

// Quoted finds the next String literal, or the start of one that cannot be completed.
// In a file with no more literals, the item is all that is left.
func (r *Reader) Quoted() (Item, bool) {
	start, found := r.seek(&r.quote, 0, func(b byte) bool { return b == '"' })
	if !found {
		return r.rest(start)
	}
	escaped := false
	for end := start + 1; r.has(end + 1); end++ {
		switch b := r.data[end]; {
		case b == '\n' || b == '\r':
			return Item{text: r.data[start:end], quoted: true, length: end}, true
		case b == '"' && !escaped, escaped && strings.IndexByte(`ntvbrfax\?'"`, b) < 0:
			return Item{text: r.data[start : end+1], quoted: true, length: end + 1}, true
		default:
			escaped = b == '\\' && !escaped
		}
	}
	item, found := r.rest(start)
	item.quoted = true
	return item, found
}

// Exactly finds that many bytes, or at the end of a file the fewer that are left.
func (r *Reader) Exactly(count int) (Item, bool) {
	if r.has(count) {
		return Item{text: r.data[:count], length: count}, true
	}
	return r.rest(0)
}

// UpTo returns as many bytes as are available now, up to count.
func (r *Reader) UpTo(count int) Item {
	if item, found := r.Exactly(count); found {
		return item
	}
	return Item{text: r.data, length: len(r.data)}
}
