//! The workload of work.h, in Rust.

pub struct Work {
    steps: usize,
    rare_steps: usize,
    count: u64,
    draw: u64,
    records: Vec<Vec<u8>>,
}

/// Returns the numbers in the file `version`.
pub fn numbers() -> Vec<usize> {
    let text = std::fs::read_to_string("version").unwrap();
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

impl Work {
    pub fn read() -> Self {
        Self::new(numbers()[0], numbers()[1])
    }

    pub fn new(steps: usize, rare_steps: usize) -> Self {
        Self { steps, rare_steps, count: 0, draw: 7, records: vec![Vec::new(); 4096] }
    }

    pub fn transaction(&mut self) {
        self.count = (self.count + 1) % 50;
        for _ in 0..self.steps + if self.count == 0 { self.rare_steps } else { 0 } {
            self.draw = self.draw.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            self.records[(self.draw >> 52) as usize] = vec![b'x'; 16 + (self.draw >> 32) as usize % 200];
        }
    }
}
