//! The firmware on port A of an STM32G0, with no other crate: PA0 SCL, PA1 SDA, PA2 +5 V through a divider,
//! PA3 hot-plug, PA4 receiver enable, PA5 the receiver's lock.
#![no_std]
#![no_main]
#![allow(unsafe_code, reason = "registers and the vector table")]

use core::convert::Infallible;

use embedded_hal::digital::{ErrorType, InputPin, OutputPin};
use monitor_firmware::{Firmware, Pins};
use plugdisplay_core::hotplug::Incoming;

const RCC_IOPENR: usize = 0x4002_1034;
const GPIOA_MODER: usize = 0x5000_0000;
const GPIOA_OTYPER: usize = 0x5000_0004;
const GPIOA_IDR: usize = 0x5000_0010;
const GPIOA_BSRR: usize = 0x5000_0018;
const SYSTICK_CONTROL: usize = 0xE000_E010;
const SYSTICK_RELOAD: usize = 0xE000_E014;
const SYSTICK_VALUE: usize = 0xE000_E018;
const SYSTICK_MASK: u32 = 0xFF_FFFF;

fn read(register: usize) -> u32 {
    // SAFETY: only the registers above are passed, and each is an aligned word that is always there.
    unsafe { (register as *const u32).read_volatile() }
}

fn write(register: usize, value: u32) {
    // SAFETY: as for `read`.
    unsafe { (register as *mut u32).write_volatile(value) }
}

struct Pin(u32);

impl ErrorType for Pin {
    type Error = Infallible;
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(read(GPIOA_IDR) >> self.0 & 1 == 1)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

impl OutputPin for Pin {
    fn set_high(&mut self) -> Result<(), Infallible> {
        write(GPIOA_BSRR, 1 << self.0);
        Ok(())
    }

    fn set_low(&mut self) -> Result<(), Infallible> {
        write(GPIOA_BSRR, 1 << (16 + self.0));
        Ok(())
    }
}

#[used]
#[unsafe(link_section = ".reset_vector")]
static RESET_VECTOR: extern "C" fn() -> ! = reset;

/// All state lives on the stack, so there is no memory to set up.
#[unsafe(no_mangle)]
extern "C" fn reset() -> ! {
    write(RCC_IOPENR, 1);
    write(GPIOA_BSRR, 0b11);
    write(GPIOA_OTYPER, 0b11);
    write(GPIOA_MODER, read(GPIOA_MODER) & !0xFFF | 0b00_01_01_00_01_01);
    write(SYSTICK_RELOAD, SYSTICK_MASK);
    write(SYSTICK_CONTROL, 0b101);

    let mut firmware =
        Firmware::new(Pins { scl: Pin(0), sda: Pin(1), plus5v: Pin(2), hotplug: Pin(3), receiver: Pin(4) });
    let (mut now_ns, mut last_count) = (0_u64, read(SYSTICK_VALUE));
    loop {
        let count = read(SYSTICK_VALUE);
        // It counts down at the 16 MHz that the chip starts with.
        now_ns += u64::from((last_count.wrapping_sub(count) & SYSTICK_MASK) * 125 / 2);
        last_count = count;
        let Ok(locked) = Pin(5).is_high();
        firmware.poll(now_ns, if locked { Incoming::VIDEO } else { Incoming::Absent });
    }
}
