import { describe, expect, it } from 'vitest';
import { asker, simulator, sinePort } from '../../../test/support/simulated.js';

/** Volts into 50 Ω, over and over. At 0.1 V/div the last two are off the screen. */
const LEVELS = [0, 0.1, -0.0405, 0.6, -0.6];
const port = { sample: ({ count }) => new Float32Array(count).map((_, i) => LEVELS[i % LEVELS.length]) };

const scope = (driver, model) => asker(simulator(driver, port, model));
const dataOf = (reply) => Buffer.from(reply.slice(2 + Number(reply[1])), 'latin1');
const firstBytes = (reply, count = 5) => [...dataOf(reply).subarray(0, count)];

describe('the simulated InfiniiVision', () => {
  const SETUP = ':CHAN1:SCAL 100mV;IMP FIFT;:TIM:SCAL 20us;:WAV:POIN:MODE RAW;:WAV:POIN MAX';

  it('quantises, clips, and sends the format that is set', () => {
    const ask = scope('keysight-infiniivision');
    ask(`${SETUP};:TIM:SCAL 20ns;:DIGitize CHANnel1`);
    expect(ask(':WAV:DATA?')).toMatch(/^#800001000/);
    expect(firstBytes(ask(':WAV:DATA?'))).toEqual([128, 153, 118, 255, 1]);
    expect(ask(':WAV:PRE?').split(',').map(Number)).toEqual([0, 0, 1000, 1, 2e-10, -1e-7, 0, 0.004, 0, 128]);
    expect(firstBytes(ask(':WAV:FORM WORD;DATA?'), 4)).toEqual([128, 0, 153, 0]);
    expect(firstBytes(ask(':WAV:UNS 0;BYT LSBF;DATA?'), 4)).toEqual([0, 0, 0, 25]);
    expect(dataOf(ask(':WAV:FORM ASC;DATA?')).toString().split(',').slice(0, 3).map(Number)).toEqual([0, 0.1, -0.04]);
  });

  it('thins a record by a whole stride', () => {
    const ask = scope('keysight-infiniivision');
    ask(`${SETUP};:TIM:SCAL 20ns;:DIG;:WAV:POIN 400`);
    expect(ask(':WAV:POIN?;XINC?').split(';').map(Number)).toEqual([333, 6e-10]);
    expect(firstBytes(ask(':WAV:DATA?'))).toEqual([128, 255, 153, 1, 118]);
  });

  it('shows twice the voltage into 1 MΩ', () => {
    const ask = scope('keysight-infiniivision');
    expect(firstBytes(ask(`${SETUP};:TIM:SCAL 20ns;:CHAN1:IMP ONEM;:DIG;:WAV:DATA?`), 2)).toEqual([128, 178]);
  });

  it('gives the whole record only in RAW mode when stopped, at half the rate with a neighbour on', () => {
    const ask = scope('keysight-infiniivision');
    expect(ask(`${SETUP};POIN?;:STOP;:WAV:POIN?;POIN:MODE NORM;:WAV:POIN?`)).toBe('+62500;+1000000;+62500');
    expect(Number(ask(':CHAN2:DISP ON;:ACQ:SRAT?'))).toBe(2.5e9);
  });

  it('waits for a trigger that never comes, until it is forced', () => {
    const ask = scope('keysight-infiniivision');
    ask(`${SETUP};:TIM:SCAL 20ns;:TRIG:SWE NORM;EDGE:SOUR CHAN1;LEV 1;SLOP POS;:SING`);
    expect(ask(':AER?;:AER?;:OPER:COND?;:WAV:DATA?')).toBe('+1;+0;+40');
    expect(ask(':SYST:ERR?;:TRIG:FORC;:OPER:COND?')).toMatch(/^-230,.*;\+0$/);
  });

  it('as a DSO-X 2022A has two channels, no 50 Ω and a false first preamble', () => {
    const ask = scope('keysight-infiniivision', 'dsox2022a');
    expect(ask(':CHAN1:IMP FIFT;:SYST:ERR?')).toMatch(/^-224/);
    expect([ask(':CHAN3:SCAL?'), ask(':SYST:ERR?')]).toEqual(['', '-114,"Header suffix out of range"']);
    expect(ask(':DIG;:WAV:PRE?;PRE?')).toMatch(/^\+0;\+0,\+0,\+1000,/);
  });
});

describe('the simulated Tektronix MSO', () => {
  it('repeats headers until told not to', () => {
    const ask = scope('tektronix-mso');
    expect(ask('HOR:MODE MAN;MODE?;:CH2:COUP?')).toBe(':HORIZONTAL:MODE MANUAL;:CH2:COUPLING DC');
    expect(ask('VERB OFF;HOR:MODE?;:HEAD 0;HOR:MODE?')).toBe(':HOR:MOD MAN;MAN');
  });

  it('has no error queue, and gives events only after *ESR?', () => {
    const ask = scope('tektronix-mso');
    expect(ask('*CLS;HEAD 0;SYST:ERR?')).toBe('');
    expect(ask('ALLEV?')).toMatch(/^1,/);
    expect(ask('*ESR?;EVMSG?;ALLEV?')).toBe('32;113,"Undefined header";0,"No events to report - queue empty"');
  });

  it('takes the nearest rate, and sends each encoding as its preamble says', () => {
    const ask = scope('tektronix-mso');
    ask('HEAD 0;VERB OFF;:CH1:TER 50;SCA 0.1;:ROSC:SOU INTER;:HOR:MODE MAN;MODE:SAMPLER 2e9;RECO 1000');
    expect(ask('ACQ:STOPA SEQ;STATE ON;STATE?;:TRIG:STATE?;:BUSY?')).toBe('0;SAV;0');
    ask('DAT:SOU CH1;ENC SRI;WID 2;START 2;STOP 3');
    expect(dataOf(ask('CURV?')).toString('hex')).toBe('0019e0f5');
    const fields = ask('WFMO?').split(';');
    expect([7, 11, 15, 16].map((i) => Number(fields[i]))).toEqual([2, 6.4e-10, 15.625e-6, 0]);
    expect(dataOf(ask('DAT:ENC RPB;:CURV?')).toString('hex')).toBe('990075e0');
    expect(ask('WFMO:YOF?;NR_P?').split(';').map(Number)).toEqual([32768, 2]);
    expect(ask('DAT:ENC ASCI;WID 1;:CURV?')).toBe('25,-11');
  });
});

describe('the simulated Rigol scopes', () => {
  const SETUP = ':CHAN1:SCAL 0.1;:TIM:SCAL 1e-4;:WAV:MODE RAW;FORM BYTE';

  it('as a DS1054Z reads memory only when stopped, in chunks, with its origin in codes', () => {
    const ask = scope('rigol-scope', 'DS1054Z');
    expect(ask(`${SETUP};:CHAN1:OFFS -0.1;:ACQ:MDEP 1200000;:WAV:DATA?`)).toBe('#9000000000');
    expect(ask(':SING;:TRIG:STAT?;:WAV:PRE?')).toBe(
      'STOP;0,2,1200,1,1.000000e-09,-6.000000e-04,0,4.000000e-03,-25,128',
    );
    expect(firstBytes(ask(':WAV:STAR 1;STOP 250000;DATA?'), 2)).toEqual([103, 128]);
    expect(ask(':WAV:STOP 250001;DATA?;:SYST:ERR?')).toMatch(/^-223/);
    expect(ask(':ACQ:MDEP 12000;:SYST:ERR?')).toMatch(/^-221/);
  });

  it('as an MSO5000 first sends an empty block', () => {
    const ask = scope('rigol-scope', 'MSO5074');
    expect(ask(`${SETUP};:ACQ:MDEP 10k;MDEP?;SRAT?`)).toBe('1.000000E+04;1.000000e+07');
    expect(ask(':SING;:WAV:DATA?')).toBe('#9000000000');
    expect(firstBytes(ask(':WAV:DATA?'))).toEqual([128, 153, 118, 255, 1]);
    expect(ask(':RUN;:ACQ:MDEP 12k;:SYST:ERR?')).toMatch(/^-224/);
  });
});

describe('what public drivers send', () => {
  /** 0.3 V at 10 MHz */
  const sine = sinePort(0.3, 10e6);

  it.each([
    [
      'keysight-infiniivision',
      ':CHAN1:IMP FIFT;UNIT VOLT;LAB "a";VERN 0;:TIM:RANG 1e-5;POS 0;REF LEFT;:TRIG:HOLD 1e-6;NREJ 0;EDGE:COUP DC;:ACQ:COUN 4;COMP 100;:VIEW CHAN1;:AUT',
      ':MEAS:VPP? CHAN1;FREQ?;VRMS?;:TRIG:HOLD?;:SYST:ERR?',
    ],
    [
      'rigol-scope',
      ':CHAN1:IMP FIFT;UNIT VOLT;VERN 0;RANG 8;:TIM:OFFS 0;:TRIG:HOLD 1e-6;COUP DC;:ACQ:AVER 4;:WAV:POIN 1000;:CLE;:AUT',
      ':MEAS:ITEM? VPP,CHAN1;ITEM? FREQ;VRMS?;:TRIG:HOLD?;:SYST:ERR?',
    ],
    [
      'tektronix-mso',
      'HEAD 0;*CLS;:CH1:TER 50;LAB:NAM "a";:HOR:SCA 1e-6;POS 10;:TRIG:A:TYP EDGE;EDGE:SLO RIS;COUP DC;:TRIG:A:HOLD:TIM 1e-6;:WFMO:BYT_N 2;:AUTOS EXEC',
      'MEASU:IMM:SOU1 CH1;TYP PK2P;VAL?;TYP FREQ;VAL?;TYP RMS;VAL?;:TRIG:A:HOLD:TIM?;*ESR?',
    ],
  ])('%s takes the set-up, scales itself and measures', (driver, setUp, queries) => {
    const ask = asker(simulator(driver, sine));
    ask(setUp);
    const [peakToPeak, frequency, rms, holdoff, error] = ask(queries).split(';').map(Number.parseFloat);
    expect([peakToPeak, frequency / 10e6, rms]).toEqual(
      [0.6, 1, 0.3 / Math.SQRT2].map((value) => expect.closeTo(value, 2)),
    );
    expect([holdoff, error]).toEqual([1e-6, 0]);
  });

  it('moves the time axis with the position, until *RST', () => {
    const ask = scope('keysight-infiniivision');
    expect(Number(ask(':TIM:RANG 1e-6;REF LEFT;POS 3e-7;:CHAN2:LAB "a";:WAV:XOR?'))).toBeCloseTo(2e-7, 12);
    expect(ask('*RST;:TIM:REF?;:CHAN2:LAB?')).toBe('CENT;""');
  });
});
