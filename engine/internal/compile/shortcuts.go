package compile

// Shortcuts is a set of the optimisations that a test can switch off.
// None of them may change a run: not a value, not a step, and not a draw.
type Shortcuts uint16

// The shortcuts.
const (
	InlineOperators Shortcuts = 1 << iota // arithmetic and comparison without a call
	InlineAccessors                       // getters and setters without a frame
	FuseCalls                             // the expected method is done in place
	BatchObjects                          // small flat objects are allocated many at a time
	SkipCopies                            // a new object that only the message has is not copied
	ShareFrozen                           // nor is an object that cannot change
	ReuseFrames                           // a tail call keeps its frame
	PollGuards                            // a young guard is evaluated again instead of tracked
	TrackGuards                           // an older one sleeps until what it read changes
	SkipPureSteps                         // no guard is polled after a step that cannot write
	QuickRendezvous                       // a lone pair skips the mailbox's bookkeeping, and the draw if nothing else is enabled
	TimerWheel                            // many timers are kept in buckets rather than in order

	AllShortcuts Shortcuts = 1<<iota - 1
)

// Has reports whether a shortcut is on.
func (s Shortcuts) Has(shortcut Shortcuts) bool { return s&shortcut != 0 }
