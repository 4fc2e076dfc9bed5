//! Walks XML as a stream, as far as it is well formed.

use quick_xml::events::Event;
use std::io::BufRead;

pub enum Item<'a> {
    Attribute { name: &'a str, value: &'a str },
    Text { element: &'a str, text: &'a str },
    End { element: &'a str },
}

pub fn walk(xml: impl BufRead, mut visit: impl FnMut(Item)) {
    let mut reader = quick_xml::Reader::from_reader(xml);
    let (mut buffer, mut element) = (Vec::new(), String::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(start)) => {
                element = start.local_name().as_ref().to_owned();
                for attribute in start.attributes().flatten() {
                    visit(Item::Attribute { name: attribute.key.as_ref(), value: &attribute.value });
                }
            }
            Ok(Event::Text(text)) => visit(Item::Text { element: &element, text: text.trim() }),
            Ok(Event::End(end)) => {
                element.clear();
                visit(Item::End { element: end.local_name().as_ref() });
            }
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}
