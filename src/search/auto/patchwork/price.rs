//! What a change of risk is worth: an augmented Lagrangian around the threshold.

#[derive(Debug, Clone, Copy)]
pub struct Price {
    /// The cost of a unit of risk, at the threshold.
    pub slope: f64,
    /// The risk that may still be added before the threshold is reached.
    pub room: f64,
    /// The risk over which the slope doubles.
    pub width: f64,
    /// The least and the most multiple of `slope` that is ever charged.
    pub range: (f64, f64),
}

impl Price {
    /// Without a threshold.
    pub const FREE: Self = Self { slope: 0.0, room: 0.0, width: 1.0, range: (1.0, 1.0) };

    #[inline]
    pub fn of(&self, added: f64) -> f64 {
        let excess = (added - self.room) / self.width;
        let near = excess.clamp(self.range.0 - 1.0, self.range.1 - 1.0);
        self.slope * self.width * (near * (1.0 + near / 2.0) + (1.0 + near) * (excess - near))
    }

    #[inline]
    pub fn slope_at(&self, added: f64) -> f64 {
        self.slope * (1.0 + (added - self.room) / self.width).clamp(self.range.0, self.range.1)
    }

    /// For a part of the design that changes while the others do.
    pub fn shared(self, share: f64) -> Self {
        Self { room: self.room * share, width: self.width * share, ..self }
    }

    pub fn after(self, added: f64) -> Self {
        Self { room: self.room - added, ..self }
    }
}
