//! The built-in cabinets. They are our own designs, and copy no maker's.

/// A frequency in Hz, a Q, and a gain in dB.
pub(super) type Peak = (f64, f64, f64);

pub(super) struct Speaker {
    /// The cone's resonance in its box, under which it falls by 12 dB an octave: Hz and Q.
    pub resonance: (f64, f64),
    /// The hollow over it.
    pub body: Peak,
    /// Where the cone breaks up.
    pub modes: [Peak; 4],
    /// Two low-passes end it, by 24 dB an octave.
    pub top: [(f64, f64); 2],
    /// Leaves a guitar about as loud as it came.
    pub level: f64,
}

pub(super) static SPEAKERS: [Speaker; super::FILE] = [
    // One speaker with an open back: light in the bass, and forward in the middle.
    Speaker {
        resonance: (105.0, 1.0),
        body: (430.0, 0.9, -3.0),
        modes: [(1150.0, 3.0, 2.5), (1550.0, 4.0, -5.0), (2400.0, 2.2, 6.0), (3700.0, 5.0, 3.0)],
        top: [(4700.0, 1.2), (5600.0, 0.6)],
        level: 1.0,
    },
    // Two with an open back: deeper, and brighter.
    Speaker {
        resonance: (88.0, 1.1),
        body: (520.0, 0.7, -4.0),
        modes: [(1350.0, 3.5, -4.0), (2100.0, 2.5, 5.0), (3200.0, 3.0, 5.0), (4100.0, 6.0, -3.0)],
        top: [(5400.0, 1.4), (6500.0, 0.6)],
        level: 1.0,
    },
    // Four in a closed box: a thump, and a hard edge.
    Speaker {
        resonance: (112.0, 1.8),
        body: (380.0, 1.0, -4.5),
        modes: [(1050.0, 2.5, 2.0), (1600.0, 4.5, -6.0), (2600.0, 2.0, 6.5), (3900.0, 4.0, 3.5)],
        top: [(4500.0, 1.3), (5200.0, 0.6)],
        level: 0.9,
    },
    // Large cones in a large box.
    Speaker {
        resonance: (50.0, 1.1),
        body: (300.0, 0.8, -2.0),
        modes: [(1000.0, 1.5, 2.0), (1400.0, 4.0, -3.0), (1900.0, 2.5, 4.0), (2700.0, 4.0, 2.0)],
        top: [(3100.0, 1.0), (3900.0, 0.6)],
        level: 1.0,
    },
];
