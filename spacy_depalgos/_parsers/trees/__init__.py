"""Gold trees and their labels, as arrays."""
