package desktop

import "sojourn/app/desktop/internal/locale"

// This package imports Fyne, which has therefore chosen its language by now.
func init() { locale.Restore() }
