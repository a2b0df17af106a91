//! The workload of work.h, in Rust.

pub struct Work {
    steps: usize,
    rare_steps: usize,
    count: u64,
    draw: u64,
    records: Vec<Vec<u8>>,
}

impl Work {
    pub fn read() -> Self {
        let text = std::fs::read_to_string("version").unwrap();
        let mut numbers = text.split_whitespace().map(|word| word.parse().unwrap());
        let (steps, rare_steps) = (numbers.next().unwrap(), numbers.next().unwrap());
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
