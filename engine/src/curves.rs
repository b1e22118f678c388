//! The modules' formulas, for drawing.
