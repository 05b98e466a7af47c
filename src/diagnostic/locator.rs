//! Works out lines and columns from byte offsets, only when asked and in one pass.

use crate::Position;

#[derive(Clone, Copy)]
pub(crate) struct Locator {
    offset: usize,
    position: Position,
}

impl Locator {
    /// A locator for which `offset` lies at `position`.
    pub fn new(offset: usize, position: Position) -> Self {
        Self { offset, position }
    }

    /// The position of `offset` in `text`. It only moves forwards: an earlier offset gives the last position.
    #[inline]
    pub fn locate(&mut self, text: &[u8], offset: usize) -> Position {
        let Some(mut passed) = text.get(self.offset..offset) else { return self.position };
        self.offset = offset;
        let position = &mut self.position;
        if let Some(last) = memchr::memrchr(b'\n', passed) {
            let lines = memchr::memchr_iter(b'\n', &passed[..last]).count() + 1;
            *position = Position { line: position.line.saturating_add(saturated(lines)), column: 1 };
            passed = &passed[last + 1..];
        }
        let characters = passed.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        position.column = position.column.saturating_add(saturated(characters));
        *position
    }
}

fn saturated(count: usize) -> u32 {
    u32::try_from(count).unwrap_or(u32::MAX)
}
