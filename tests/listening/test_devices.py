from fujiedit.listening.devices import device_numbers, fresh_sounddevice


def test_devices_of_equal_name_can_each_be_chosen(fake_audio):
    cut = "Speakers (USB Audio Interface M"
    fake_audio.plugged_in = [cut, "Headphones", cut]
    numbers = device_numbers(fresh_sounddevice(), "output")
    assert numbers == {cut: 0, "Headphones": 1, f"{cut} (2)": 2}
