use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyPressEvent, QueryTreeReply,
};

const SPACE_KEYSYM: u32 = 0x20;

pub fn send_space(editor: u32) -> Result<(), Box<dyn std::error::Error>> {
    let (connection, _) = x11rb::connect(None)?;
    let (first, last) = (connection.setup().min_keycode, connection.setup().max_keycode);
    let keys = connection.get_keyboard_mapping(first, last - first + 1)?.reply()?;
    let place = keys.keysyms.iter().position(|&keysym| keysym == SPACE_KEYSYM).ok_or("no Space key")?;
    let detail = first + (place / usize::from(keys.keysyms_per_keycode)) as u8;
    let QueryTreeReply { root, parent, .. } = connection.query_tree(editor)?.reply()?;
    for (response_type, mask) in
        [(KEY_PRESS_EVENT, EventMask::KEY_PRESS), (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE)]
    {
        let event = KeyPressEvent {
            response_type,
            detail,
            root,
            event: parent,
            same_screen: true,
            ..Default::default()
        };
        connection.send_event(true, parent, mask, event)?.check()?;
    }
    Ok(())
}
