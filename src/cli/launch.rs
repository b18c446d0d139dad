//! Whether the program was started by a double click, and so has nobody at a terminal to read its help.

/// Windows gives a program that is started from Explorer a new console, whose cursor has not moved. In a terminal the
/// command was typed above the cursor, in a script the output is no console or has `cmd`'s `PROMPT` about it.
#[cfg(windows)]
pub fn by_double_click() -> bool {
    let console = winapi_util::console::screen_buffer_info(winapi_util::HandleRef::stdout());
    std::env::var_os("PROMPT").is_none() && console.is_ok_and(|console| console.cursor_position() == (0, 0))
}

/// GNOME and the desktops built on it name the very process that they launched. Its children inherit the name, and
/// are not it.
#[cfg(not(windows))]
pub fn by_double_click() -> bool {
    std::env::var("GIO_LAUNCHED_DESKTOP_FILE_PID").is_ok_and(|launched| launched == std::process::id().to_string())
}
