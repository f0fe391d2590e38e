<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- This translation is model-made. -->
<TS version="2.1" language="zh_CN" sourcelanguage="en">
 <context>
  <name>pulsebench</name>
  <message>
   <source> min</source>
   <translation> 分钟</translation>
  </message>
  <message>
   <source> ms</source>
   <translation> ms</translation>
  </message>
  <message>
   <source> s</source>
   <translation> s</translation>
  </message>
  <message>
   <source>"{text}" is not a time. Give seconds from the start of the session.</source>
   <translation>“{text}”不是时间。请填写距记录开始的秒数。</translation>
  </message>
  <message>
   <source>"{text}" is not one of: {known}.</source>
   <translation>“{text}”不是以下之一：{known}。</translation>
  </message>
  <message>
   <source>&amp;Analyse</source>
   <translation>分析(&amp;A)</translation>
  </message>
  <message>
   <source>&amp;File</source>
   <translation>文件(&amp;F)</translation>
  </message>
  <message>
   <source>&amp;Help</source>
   <translation>帮助(&amp;H)</translation>
  </message>
  <message>
   <source>&amp;Label</source>
   <translation>标注(&amp;L)</translation>
  </message>
  <message>
   <source>&amp;Record</source>
   <translation>采集(&amp;R)</translation>
  </message>
  <message>
   <source>&amp;Selection</source>
   <translation>选区(&amp;S)</translation>
  </message>
  <message>
   <source>&amp;View</source>
   <translation>视图(&amp;V)</translation>
  </message>
  <message>
   <source>&amp;Window</source>
   <translation>窗口(&amp;W)</translation>
  </message>
  <message>
   <source>(no name)</source>
   <translation>（无名称）</translation>
  </message>
  <message>
   <source>(unnamed)</source>
   <translation>（未署名）</translation>
  </message>
  <message>
   <source>(upside down)</source>
   <translation>（上下颠倒）</translation>
  </message>
  <message>
   <source>, at {baud} baud</source>
   <translation>，{baud} 波特</translation>
  </message>
  <message>
   <source>, or </source>
   <translation>，或</translation>
  </message>
  <message>
   <source>--baud goes with --port</source>
   <translation>--baud 须与 --port 一起使用</translation>
  </message>
  <message>
   <source>--start must be 0 or more, and before --end</source>
   <translation>--start 须不小于 0，且早于 --end</translation>
  </message>
  <message>
   <source>-1 if the beats point down.</source>
   <translation>若波峰朝下，填 -1。</translation>
  </message>
  <message>
   <source>.h5, .csv, .edf, .bdf, .hea (WFDB), .mat, or .txt (Kubios)</source>
   <translation>.h5、.csv、.edf、.bdf、.hea（WFDB）、.mat 或 .txt (Kubios)</translation>
  </message>
  <message>
   <source>0 very bad</source>
   <translation>0 很差</translation>
  </message>
  <message>
   <source>0: none, and loss cannot be seen.</source>
   <translation>0 表示没有计数器，此时无法发现丢包。</translation>
  </message>
  <message>
   <source>1 bad</source>
   <translation>1 较差</translation>
  </message>
  <message>
   <source>1 to 3: the pulse waves. 4: ambient light. 0: the next.</source>
   <translation>1 至 3：脉搏波。4：环境光。0：下一列。</translation>
  </message>
  <message>
   <source>1. Recordings</source>
   <translation>1. 记录</translation>
  </message>
  <message>
   <source>2 poor</source>
   <translation>2 差</translation>
  </message>
  <message>
   <source>2. Conditions</source>
   <translation>2. 条件</translation>
  </message>
  <message>
   <source>3 fair</source>
   <translation>3 一般</translation>
  </message>
  <message>
   <source>3-24 Hz</source>
   <translation>3-24 Hz</translation>
  </message>
  <message>
   <source>3. Results</source>
   <translation>3. 结果</translation>
  </message>
  <message>
   <source>4 good</source>
   <translation>4 好</translation>
  </message>
  <message>
   <source>8-24 Hz</source>
   <translation>8-24 Hz</translation>
  </message>
  <message>
   <source>95 % CI</source>
   <translation>95 % 置信区间</translation>
  </message>
  <message>
   <source>95 % CI from</source>
   <translation>95 % 置信区间 从</translation>
  </message>
  <message>
   <source>A BerryMed finger clip over Bluetooth at 100 Hz. Its wave suits rate, not timing.</source>
   <translation>蓝牙 BerryMed 指夹，100 Hz。其波形适合测心率，不适合测时间。</translation>
  </message>
  <message>
   <source>A USB-6008 needs Windows.</source>
   <translation>USB-6008 需要 Windows。</translation>
  </message>
  <message>
   <source>A USB-6008 wired rse always uses 10.</source>
   <translation>USB-6008 采用 rse 接线时固定为 10。</translation>
  </message>
  <message>
   <source>A beat is found if it lies within {tolerance:g} ms of a beat of {reference}, once a constant lag is removed. Nothing is counted where the reference is unusable.</source>
   <translation>扣除固定时滞后，与 {reference} 的某个心搏相距 {tolerance:g} ms 以内即算检出。参考不可用的时段不计入。</translation>
  </message>
  <message>
   <source>A channel would have {count:,} samples; the limit is {limit:,}.</source>
   <translation>单个通道将有 {count:,} 个采样点，上限为 {limit:,}。</translation>
  </message>
  <message>
   <source>A column of text was left out: {name} ({text}, ...).</source>
   <translation>已略去文本列：{name}（{text}……）。</translation>
  </message>
  <message>
   <source>A condition must last longer than 0 s.</source>
   <translation>条件的时长必须大于 0 s。</translation>
  </message>
  <message>
   <source>A condition needs a name.</source>
   <translation>条件需要名称。</translation>
  </message>
  <message>
   <source>A condition's spans are pooled, with the time between them as a gap.</source>
   <translation>同一条件的各时段合并计算，其间的时间视为缺失段。</translation>
  </message>
  <message>
   <source>A consensus needs two raters. Label under another name, or merge another copy's labels.</source>
   <translation>生成共识需要两位标注者。请换一个名字标注，或合并另一副本的标注。</translation>
  </message>
  <message>
   <source>A cut-off must be at least {hz:g} Hz. Raise it, or set it to 0 for none.</source>
   <translation>截止频率不得低于 {hz:g} Hz。请调高，或设为 0 表示不用。</translation>
  </message>
  <message>
   <source>A dash means that the channel lacks this measure, or has too little usable signal for it.</source>
   <translation>短横线表示该通道没有此指标，或可用信号太少。</translation>
  </message>
  <message>
   <source>A delay is taken off a channel's times. The stored samples never change.</source>
   <translation>延迟会从通道的时间中扣除。已存储的采样值不会改变。</translation>
  </message>
  <message>
   <source>A device records one characteristic. These also send, and are left out: {uuids}.</source>
   <translation>一个设备只记录一个特征。以下特征也在发送数据，但不予记录：{uuids}。</translation>
  </message>
  <message>
   <source>A float has 4 bytes. Set 4, or choose another value type.</source>
   <translation>浮点数占 4 字节。请设为 4，或另选数值类型。</translation>
  </message>
  <message>
   <source>A heart-rate strap reports no beat times, so a delay against it is not a transit time.</source>
   <translation>心率带不报告心搏时刻，因此相对于它的延迟不是传导时间。</translation>
  </message>
  <message>
   <source>A heart-rate strap's intervals are not in this file. Export intervals to get them.</source>
   <translation>此文件不含心率带的间期。如有需要，请导出间期。</translation>
  </message>
  <message>
   <source>A line holds more than {most} values. Print fewer.</source>
   <translation>一行中的数值超过 {most} 个。请减少输出。</translation>
  </message>
  <message>
   <source>A line such as {line} may be one number with a decimal comma, or two numbers. Give the decimal mark (--decimal comma or --decimal point).</source>
   <translation>{line} 这样的行可能是一个以逗号作小数点的数，也可能是两个数。请指定小数点符号（--decimal comma 或 --decimal point）。</translation>
  </message>
  <message>
   <source>A line with {} for each number, such as IR={}, BPM={}. Empty: take the numbers in order.</source>
   <translation>用 {} 代表每个数字的一行，例如 IR={}, BPM={}。留空：按顺序读取数字。</translation>
  </message>
  <message>
   <source>A new reason for bad labels</source>
   <translation>标注为差的新原因</translation>
  </message>
  <message>
   <source>A piezo disc under the mattress over Bluetooth at 250 Hz, with single-lead ECG on the USB-6008.</source>
   <translation>床垫下的压电片（蓝牙，250 Hz），以及 USB-6008 上的单导联心电。</translation>
  </message>
  <message>
   <source>A rate is shown only where one rhythm stands out in how the beats change, or in a BCG's slow wave.</source>
   <translation>只有当心搏的变化或 BCG 的慢波中有一个节律明显突出时，才显示呼吸率。</translation>
  </message>
  <message>
   <source>A recording is under way. Close anyway?</source>
   <translation>正在采集。仍要关闭吗？</translation>
  </message>
  <message>
   <source>A report has no section {name}. Use: {known}.</source>
   <translation>报告没有 {name} 这一部分。可用：{known}。</translation>
  </message>
  <message>
   <source>A report is a PDF. End the name {name} in .pdf.</source>
   <translation>报告为 PDF 格式。文件名 {name} 请以 .pdf 结尾。</translation>
  </message>
  <message>
   <source>A rig has 1 to {most} devices.</source>
   <translation>一个设备配置须包含 1 至 {most} 台设备。</translation>
  </message>
  <message>
   <source>A row for each beat of each channel, with its kind, its measures and your corrections.</source>
   <translation>每个通道的每次心搏一行，含其类型、各项测量值和您的修正。</translation>
  </message>
  <message>
   <source>A row for each interval, saying whether it counts for HRV.</source>
   <translation>每个间期一行，并注明是否计入 HRV。</translation>
  </message>
  <message>
   <source>A row for each label. It can be imported again.</source>
   <translation>每条标注一行。可再次导入。</translation>
  </message>
  <message>
   <source>A row for each window of heart rate, breathing rate and the like.</source>
   <translation>心率、呼吸率等的每个窗口一行。</translation>
  </message>
  <message>
   <source>A sample takes several lines, and is assumed to begin with {line!r}.</source>
   <translation>一个样本占多行，假定从 {line!r} 开始。</translation>
  </message>
  <message>
   <source>A scale of 0 would erase the signal. Use 1 to keep it as it is.</source>
   <translation>比例系数为 0 会抹掉信号。保持原值请填 1。</translation>
  </message>
  <message>
   <source>A serial port has no packet boundaries. Choose another line ending.</source>
   <translation>串口没有数据包边界。请选择其他行结束符。</translation>
  </message>
  <message>
   <source>A serial port has no packet boundaries. Give sync bytes, end bytes or a checksum.</source>
   <translation>串口数据没有包边界。请指定帧头、帧尾或校验方式。</translation>
  </message>
  <message>
   <source>A table of labels needs the columns start_s, end_s and value (good, bad or unsure).</source>
   <translation>标注表须含 start_s、end_s 和 value（good、bad 或 unsure）列。</translation>
  </message>
  <message>
   <source>A vector for each channel, with exact values and times, labels and markers.</source>
   <translation>每个通道一个向量，数值和时间均精确，含标注和事件标记。</translation>
  </message>
  <message>
   <source>A window counts as bad if at least half of it is labelled bad, and as good if at least half is labelled good and none bad. Other windows are left out of the table.</source>
   <translation>窗口至少一半标注为差即算作差；至少一半标注为好且没有差的部分即算作好。其余窗口不计入表中。</translation>
  </message>
  <message>
   <source>A window must hold 2 to {most:,} samples. Change its length or the rate.</source>
   <translation>每个窗口须含 2 至 {most:,} 个采样点。请调整窗长或采样率。</translation>
  </message>
  <message>
   <source>A {product} can sample {count} channels at up to {highest} Hz each. Lower rate_hz from {rate:g}, or use fewer channels.</source>
   <translation>{product} 采集 {count} 个通道时，每通道最高 {highest} Hz。请调低 rate_hz（现为 {rate:g}），或减少通道。</translation>
  </message>
  <message>
   <source>A {window:g} s window passes if (k &lt; {kurtosis:.4g} or s &gt; {skewness:.4g}) and e &lt; {entropy:.4g}. The published thresholds suit their authors' sensors: fit your own in the Calibration panel.</source>
   <translation>{window:g} s 的窗口满足（k &lt; {kurtosis:.4g} 或 s &gt; {skewness:.4g}）且 e &lt; {entropy:.4g} 即为合格。论文阈值适用于原作者的传感器，请在“校准”面板中拟合自己的阈值。</translation>
  </message>
  <message>
   <source>Abnormal intervals and those in bad spans were left out: {count}. This format cannot show where, so Kubios joins their neighbours; for exact figures export an unbroken range.</source>
   <translation>已略去 {count} 个异常或位于差段内的间期。此格式无法标明其位置，Kubios 会将前后间期直接相连；如需精确结果，请导出连续无中断的范围。</translation>
  </message>
  <message>
   <source>About PulseBench</source>
   <translation>关于 PulseBench</translation>
  </message>
  <message>
   <source>About {rate:.0f} samples a second.</source>
   <translation>每秒约 {rate:.0f} 个采样点。</translation>
  </message>
  <message>
   <source>Acc (%)</source>
   <translation>Acc (%)</translation>
  </message>
  <message>
   <source>Accept</source>
   <translation>采纳</translation>
  </message>
  <message>
   <source>Accept all</source>
   <translation>全部采纳</translation>
  </message>
  <message>
   <source>Accept all suggestions</source>
   <translation>采纳全部建议</translation>
  </message>
  <message>
   <source>Accept this suggestion</source>
   <translation>采纳此建议</translation>
  </message>
  <message>
   <source>Accuracy (%)</source>
   <translation>准确率 (%)</translation>
  </message>
  <message>
   <source>Action</source>
   <translation>操作</translation>
  </message>
  <message>
   <source>Adaptive filter</source>
   <translation>自适应滤波</translation>
  </message>
  <message>
   <source>Add RR intervals…</source>
   <translation>添加 RR 间期…</translation>
  </message>
  <message>
   <source>Add a beat</source>
   <translation>添加心搏</translation>
  </message>
  <message>
   <source>Add a folder</source>
   <translation>添加文件夹</translation>
  </message>
  <message>
   <source>Add a folder…</source>
   <translation>添加文件夹…</translation>
  </message>
  <message>
   <source>Add a reason…</source>
   <translation>添加原因…</translation>
  </message>
  <message>
   <source>Add a sensor</source>
   <translation>添加传感器</translation>
  </message>
  <message>
   <source>Add a sensor…</source>
   <translation>添加传感器…</translation>
  </message>
  <message>
   <source>Add a step</source>
   <translation>添加步骤</translation>
  </message>
  <message>
   <source>Add at least one session, and tick at least one role.</source>
   <translation>请至少添加一份记录，并至少勾选一种信号类型。</translation>
  </message>
  <message>
   <source>Add at least one step.</source>
   <translation>请至少添加一个步骤。</translation>
  </message>
  <message>
   <source>Add by hand</source>
   <translation>手动添加</translation>
  </message>
  <message>
   <source>Add channel</source>
   <translation>添加通道</translation>
  </message>
  <message>
   <source>Add sessions</source>
   <translation>添加记录</translation>
  </message>
  <message>
   <source>Add sessions…</source>
   <translation>添加记录…</translation>
  </message>
  <message>
   <source>Add to the rig</source>
   <translation>添加到设备配置</translation>
  </message>
  <message>
   <source>Added</source>
   <translation>添加</translation>
  </message>
  <message>
   <source>Address</source>
   <translation>地址</translation>
  </message>
  <message>
   <source>Advanced…</source>
   <translation>高级…</translation>
  </message>
  <message>
   <source>After: {name}</source>
   <translation>处理后：{name}</translation>
  </message>
  <message>
   <source>Against a rater</source>
   <translation>与标注者对比</translation>
  </message>
  <message>
   <source>Against your labels</source>
   <translation>与您的标注对比</translation>
  </message>
  <message>
   <source>Against {name}</source>
   <translation>与 {name} 对比</translation>
  </message>
  <message>
   <source>Agreement</source>
   <translation>一致性</translation>
  </message>
  <message>
   <source>Agreement (%)</source>
   <translation>一致率 (%)</translation>
  </message>
  <message>
   <source>Agreement across subjects</source>
   <translation>跨受试者一致性</translation>
  </message>
  <message>
   <source>Agreement needs a second sensor beside the first, such as an ECG or a strap.</source>
   <translation>一致性分析需要第二个传感器，如心电或心率带。</translation>
  </message>
  <message>
   <source>Agreement on quality</source>
   <translation>质量判断的一致性</translation>
  </message>
  <message>
   <source>All</source>
   <translation>全部</translation>
  </message>
  <message>
   <source>All channels</source>
   <translation>所有通道</translation>
  </message>
  <message>
   <source>All figures</source>
   <translation>全部指标</translation>
  </message>
  <message>
   <source>All files (*)</source>
   <translation>所有文件 (*)</translation>
  </message>
  <message>
   <source>All four variants are drawn. Elsewhere, the Morphology method uses one: {variant}.</source>
   <translation>此处绘出全部四种变体。在其他地方，形态学方法只使用其中一种：{variant}。</translation>
  </message>
  <message>
   <source>All its time stamps are the same, so they give no sample rate.</source>
   <translation>所有时间戳都相同，无法得出采样率。</translation>
  </message>
  <message>
   <source>All raters</source>
   <translation>所有标注者</translation>
  </message>
  <message>
   <source>All sensors</source>
   <translation>全部传感器</translation>
  </message>
  <message>
   <source>All the time that these layers share was accepted in bulk, so nobody's judgement is compared.</source>
   <translation>这两层共有的时间全部为批量采纳，因此没有可比较的人工判断。</translation>
  </message>
  <message>
   <source>Amplitude (SD)</source>
   <translation>幅值（标准差）</translation>
  </message>
  <message>
   <source>Amplitude ({unit})</source>
   <translation>幅值 ({unit})</translation>
  </message>
  <message>
   <source>Amplitude and phase</source>
   <translation>幅度与相位</translation>
  </message>
  <message>
   <source>Amplitude, blue over infrared</source>
   <translation>幅度比，蓝光/红外</translation>
  </message>
  <message>
   <source>Amplitude: {name}</source>
   <translation>幅度谱：{name}</translation>
  </message>
  <message>
   <source>An encoding with a delimiter of its own. The other settings describe the frame inside it.</source>
   <translation>自带分隔符的编码。其他设置描述的是其中的帧。</translation>
  </message>
  <message>
   <source>Analyse all</source>
   <translation>全部分析</translation>
  </message>
  <message>
   <source>Analyse {count} selected</source>
   <translation>分析所选的 {count} 份</translation>
  </message>
  <message>
   <source>Analysed {done} of {count}. Summary: {path}</source>
   <translation>已分析 {done} 个，共 {count} 个。汇总：{path}</translation>
  </message>
  <message>
   <source>Analysed {done} of {count}: {how}.</source>
   <translation>已分析 {count} 个中的 {done} 个：{how}。</translation>
  </message>
  <message>
   <source>Analysing recordings: {count}</source>
   <translation>正在分析记录：{count} 个</translation>
  </message>
  <message>
   <source>Analysing the session…</source>
   <translation>正在分析记录…</translation>
  </message>
  <message>
   <source>Analysis</source>
   <translation>分析</translation>
  </message>
  <message>
   <source>Another device of this rig points at the same instrument. Give each its own.</source>
   <translation>此配置中的另一台设备指向同一台仪器。请为它们分别指定。</translation>
  </message>
  <message>
   <source>Another file…</source>
   <translation>其他文件…</translation>
  </message>
  <message>
   <source>Another port</source>
   <translation>其他端口</translation>
  </message>
  <message>
   <source>Another program has overwritten {path}. Open it again.</source>
   <translation>另一程序已覆盖 {path}。请重新打开。</translation>
  </message>
  <message>
   <source>Another program is using the DAQ. Close NI MAX, LabVIEW or the other PulseBench.</source>
   <translation>采集卡正被其他程序占用。请关闭 NI MAX、LabVIEW 或另一个 PulseBench。</translation>
  </message>
  <message>
   <source>Any rate but 55 switches the sensor's own heart rate off.</source>
   <translation>55 以外的采样率会关闭传感器自身的心率功能。</translation>
  </message>
  <message>
   <source>Apply</source>
   <translation>应用</translation>
  </message>
  <message>
   <source>Arrival and transit time</source>
   <translation>到达时间与传导时间</translation>
  </message>
  <message>
   <source>Arrival time (ms)</source>
   <translation>到达时间 (ms)</translation>
  </message>
  <message>
   <source>As a delay of infrared (ms)</source>
   <translation>折合红外延迟 (ms)</translation>
  </message>
  <message>
   <source>As a scan shows it, or just its start.</source>
   <translation>扫描时显示的名称，也可只填开头部分。</translation>
  </message>
  <message>
   <source>As published</source>
   <translation>论文方法</translation>
  </message>
  <message>
   <source>As recorded</source>
   <translation>保持原样</translation>
  </message>
  <message>
   <source>As the frame</source>
   <translation>与帧相同</translation>
  </message>
  <message>
   <source>At fixed times</source>
   <translation>按固定时间</translation>
  </message>
  <message>
   <source>At infrared's peak</source>
   <translation>红外谱峰处</translation>
  </message>
  <message>
   <source>Attached devices</source>
   <translation>已连接的设备</translation>
  </message>
  <message>
   <source>Automatic</source>
   <translation>自动</translation>
  </message>
  <message>
   <source>Automatic suggestions</source>
   <translation>自动建议</translation>
  </message>
  <message>
   <source>Average beat</source>
   <translation>平均心搏</translation>
  </message>
  <message>
   <source>Awaiting recovery</source>
   <translation>待恢复</translation>
  </message>
  <message>
   <source>BCG</source>
   <translation>心冲击</translation>
  </message>
  <message>
   <source>BCG beat tolerance (s)</source>
   <translation>心冲击心搏容差 (s)</translation>
  </message>
  <message>
   <source>BCG beats</source>
   <translation>心冲击心搏检测</translation>
  </message>
  <message>
   <source>BCG beats (paper)</source>
   <translation>心冲击心搏检测（论文）</translation>
  </message>
  <message>
   <source>BCG components</source>
   <translation>BCG 分量</translation>
  </message>
  <message>
   <source>BCG, default method</source>
   <translation>BCG，默认方法</translation>
  </message>
  <message>
   <source>BCG, paper method</source>
   <translation>BCG，论文方法</translation>
  </message>
  <message>
   <source>BDF+ (24-bit EDF+)</source>
   <translation>BDF+（24 位 EDF+）</translation>
  </message>
  <message>
   <source>Back</source>
   <translation>返回</translation>
  </message>
  <message>
   <source>Back and forth</source>
   <translation>前后运动</translation>
  </message>
  <message>
   <source>Back to the study</source>
   <translation>返回研究</translation>
  </message>
  <message>
   <source>Back to the values of the active profile, or the defaults</source>
   <translation>恢复为当前参数文件中的值或默认值</translation>
  </message>
  <message>
   <source>Bad</source>
   <translation>差</translation>
  </message>
  <message>
   <source>Bad (s)</source>
   <translation>差 (s)</translation>
  </message>
  <message>
   <source>Bad, called bad (s)</source>
   <translation>差，判为差 (s)</translation>
  </message>
  <message>
   <source>Bad, called good (s)</source>
   <translation>差，判为好 (s)</translation>
  </message>
  <message>
   <source>Baseline</source>
   <translation>基线</translation>
  </message>
  <message>
   <source>Baseline condition</source>
   <translation>基准条件</translation>
  </message>
  <message>
   <source>Baseline removed</source>
   <translation>去基线</translation>
  </message>
  <message>
   <source>Baud rate</source>
   <translation>波特率</translation>
  </message>
  <message>
   <source>Beat edits</source>
   <translation>心搏修改</translation>
  </message>
  <message>
   <source>Beat to beat</source>
   <translation>逐搏对比</translation>
  </message>
  <message>
   <source>Beats</source>
   <translation>心搏</translation>
  </message>
  <message>
   <source>Beats against {name}</source>
   <translation>心搏与 {name} 对比</translation>
  </message>
  <message>
   <source>Beats are the peaks of each result that pass a moving threshold, as published.</source>
   <translation>按论文方法，取各结果中超过动态阈值的波峰作为心搏。</translation>
  </message>
  <message>
   <source>Beats are those that the default pulse detector finds in each result.</source>
   <translation>心搏由默认的脉搏检测算法在各结果中检出。</translation>
  </message>
  <message>
   <source>Beats as CSV</source>
   <translation>心搏 CSV</translation>
  </message>
  <message>
   <source>Beats averaged</source>
   <translation>参与平均的心搏数</translation>
  </message>
  <message>
   <source>Beats by rater's grade and DTW grade</source>
   <translation>按标注等级与 DTW 等级统计的心搏数</translation>
  </message>
  <message>
   <source>Beats of {name}</source>
   <translation>{name} 的心搏</translation>
  </message>
  <message>
   <source>Bed BCG</source>
   <translation>床垫心冲击</translation>
  </message>
  <message>
   <source>Before recording</source>
   <translation>采集前检查</translation>
  </message>
  <message>
   <source>Before: bad caught (%)</source>
   <translation>拟合前：差段检出率 (%)</translation>
  </message>
  <message>
   <source>Before: balanced accuracy (%)</source>
   <translation>拟合前：平衡准确率 (%)</translation>
  </message>
  <message>
   <source>Before: good kept (%)</source>
   <translation>拟合前：好段保留率 (%)</translation>
  </message>
  <message>
   <source>Before: {name}</source>
   <translation>处理前：{name}</translation>
  </message>
  <message>
   <source>Begins at</source>
   <translation>起点为</translation>
  </message>
  <message>
   <source>BerryMed oximeter</source>
   <translation>BerryMed 血氧仪</translation>
  </message>
  <message>
   <source>Beside the chest strap</source>
   <translation>与心率带同步测量</translation>
  </message>
  <message>
   <source>Bias (bpm)</source>
   <translation>偏倚 (bpm)</translation>
  </message>
  <message>
   <source>Bias ({unit})</source>
   <translation>偏倚 ({unit})</translation>
  </message>
  <message>
   <source>Bias is sensor minus reference, and error the mean absolute difference, where both have a rate. Se is the share of the reference's beats found, and SP the share of found beats that are true.</source>
   <translation>偏倚为传感器减参考，误差为平均绝对差，均只计两者都有心率的时段。Se 是参考心搏中被检出的比例，SP 是检出心搏中真实心搏的比例。</translation>
  </message>
  <message>
   <source>Bland–Altman</source>
   <translation>Bland–Altman 图</translation>
  </message>
  <message>
   <source>Blind</source>
   <translation>盲标</translation>
  </message>
  <message>
   <source>Blind mode</source>
   <translation>盲标模式</translation>
  </message>
  <message>
   <source>Blue</source>
   <translation>蓝光</translation>
  </message>
  <message>
   <source>Blue is the spectral peak with nothing cancelled. Each method has its own length of window.</source>
   <translation>“蓝光”为未消除运动伪迹时的谱峰。各方法的窗长不同。</translation>
  </message>
  <message>
   <source>Blue pulse</source>
   <translation>蓝光脉搏</translation>
  </message>
  <message>
   <source>Bluetooth</source>
   <translation>蓝牙</translation>
  </message>
  <message>
   <source>Bluetooth did not answer. Restart the device, or switch Bluetooth off and on.</source>
   <translation>蓝牙无响应。请重启设备，或关闭再打开蓝牙。</translation>
  </message>
  <message>
   <source>Bluetooth failed ({cause}). Restart the device and bring it closer.</source>
   <translation>蓝牙出错（{cause}）。请重启设备并将其移近。</translation>
  </message>
  <message>
   <source>Bluetooth is switched off. Switch it on in the system settings.</source>
   <translation>蓝牙已关闭。请在系统设置中打开。</translation>
  </message>
  <message>
   <source>Bluetooth name</source>
   <translation>蓝牙名称</translation>
  </message>
  <message>
   <source>Bluetooth sensor</source>
   <translation>蓝牙传感器</translation>
  </message>
  <message>
   <source>Both intervals of an ectopic beat are left out. Kinds of beat are no diagnosis.</source>
   <translation>异位搏动前后的两个间期均被剔除。心搏类型不是诊断。</translation>
  </message>
  <message>
   <source>Both rates are taken over the time in which both are known.</source>
   <translation>两个心率均取自二者都已知的时间。</translation>
  </message>
  <message>
   <source>Box size (beats)</source>
   <translation>区间长度（心搏数）</translation>
  </message>
  <message>
   <source>Breathing</source>
   <translation>呼吸</translation>
  </message>
  <message>
   <source>Breathing rate</source>
   <translation>呼吸率</translation>
  </message>
  <message>
   <source>Breathing rate (per min)</source>
   <translation>呼吸率（次/分）</translation>
  </message>
  <message>
   <source>Breathing rate from a BCG has not been checked against a reference.</source>
   <translation>由 BCG 得到的呼吸率尚未与参考值核对。</translation>
  </message>
  <message>
   <source>Browse a study folder…</source>
   <translation>浏览研究文件夹…</translation>
  </message>
  <message>
   <source>Build the consensus layer</source>
   <translation>生成共识层</translation>
  </message>
  <message>
   <source>By subject</source>
   <translation>各受试者</translation>
  </message>
  <message>
   <source>Byte order</source>
   <translation>字节序</translation>
  </message>
  <message>
   <source>Byte stuffing</source>
   <translation>字节填充</translation>
  </message>
  <message>
   <source>Bytes per value</source>
   <translation>每个值的字节数</translation>
  </message>
  <message>
   <source>Bytes that are ignored, such as a length, a type or a battery level.</source>
   <translation>要忽略的字节数，如长度、类型或电量字段。</translation>
  </message>
  <message>
   <source>COBS</source>
   <translation>COBS</translation>
  </message>
  <message>
   <source>CRC-16, ARC</source>
   <translation>CRC-16，ARC</translation>
  </message>
  <message>
   <source>CRC-16, CCITT</source>
   <translation>CRC-16，CCITT</translation>
  </message>
  <message>
   <source>CRC-16, Kermit</source>
   <translation>CRC-16，Kermit</translation>
  </message>
  <message>
   <source>CRC-16, MAVLink</source>
   <translation>CRC-16，MAVLink</translation>
  </message>
  <message>
   <source>CRC-16, Modbus</source>
   <translation>CRC-16，Modbus</translation>
  </message>
  <message>
   <source>CRC-16, X.25</source>
   <translation>CRC-16，X.25</translation>
  </message>
  <message>
   <source>CRC-16, XMODEM</source>
   <translation>CRC-16，XMODEM</translation>
  </message>
  <message>
   <source>CRC-32</source>
   <translation>CRC-32</translation>
  </message>
  <message>
   <source>CRC-8, DVB-S2</source>
   <translation>CRC-8，DVB-S2</translation>
  </message>
  <message>
   <source>CRC-8, Maxim</source>
   <translation>CRC-8，Maxim</translation>
  </message>
  <message>
   <source>CRC-8, SAE J1850</source>
   <translation>CRC-8，SAE J1850</translation>
  </message>
  <message>
   <source>CRC-8, Sensirion</source>
   <translation>CRC-8，Sensirion</translation>
  </message>
  <message>
   <source>CRC-8, plain</source>
   <translation>CRC-8，普通</translation>
  </message>
  <message>
   <source>CSV files (*.csv)</source>
   <translation>CSV 文件 (*.csv)</translation>
  </message>
  <message>
   <source>CSV table (*.csv)</source>
   <translation>CSV 表格 (*.csv)</translation>
  </message>
  <message>
   <source>Calibration</source>
   <translation>校准</translation>
  </message>
  <message>
   <source>Cancel</source>
   <translation>取消</translation>
  </message>
  <message>
   <source>Cancelled pulse</source>
   <translation>去运动脉搏</translation>
  </message>
  <message>
   <source>Cancelled.</source>
   <translation>已取消。</translation>
  </message>
  <message>
   <source>Carry on in another folder…</source>
   <translation>换一个文件夹继续…</translation>
  </message>
  <message>
   <source>Cells of {name} that are not numbers became gaps.</source>
   <translation>{name} 中不是数字的单元格已记为缺失。</translation>
  </message>
  <message>
   <source>Cells that are not numbers became gaps: {count}, the first at line {line} ({text}).</source>
   <translation>有 {count} 个单元格不是数字，已记为缺失，首个在第 {line} 行（{text}）。</translation>
  </message>
  <message>
   <source>Central European</source>
   <translation>中欧</translation>
  </message>
  <message>
   <source>Change</source>
   <translation>变化</translation>
  </message>
  <message>
   <source>Change is from {name}.</source>
   <translation>变化量以“{name}”为基准。</translation>
  </message>
  <message>
   <source>Change the beat's kind</source>
   <translation>更改心搏类别</translation>
  </message>
  <message>
   <source>Change the labels if that was not meant.</source>
   <translation>如非本意，请修改标注。</translation>
  </message>
  <message>
   <source>Channel</source>
   <translation>通道</translation>
  </message>
  <message>
   <source>Channel above</source>
   <translation>上一通道</translation>
  </message>
  <message>
   <source>Channel below</source>
   <translation>下一通道</translation>
  </message>
  <message>
   <source>Channel details, labels and markers go in three small files beside it.</source>
   <translation>通道信息、标注和事件标记另存于旁边的三个小文件中。</translation>
  </message>
  <message>
   <source>Channel roles and delays</source>
   <translation>通道类型与延迟</translation>
  </message>
  <message>
   <source>Channel roles and delays…</source>
   <translation>通道类型与延迟…</translation>
  </message>
  <message>
   <source>Channels</source>
   <translation>通道</translation>
  </message>
  <message>
   <source>Channels that could not be analysed: {count}. The summary's column problem says why.</source>
   <translation>无法分析的通道数：{count}。原因见汇总表的 problem 列。</translation>
  </message>
  <message>
   <source>Check that the channel's rate is right, or record at a higher one.</source>
   <translation>请检查通道的采样率是否正确，或以更高的采样率记录。</translation>
  </message>
  <message>
   <source>Check the sensor's contact, and that the channel's role and sample rate are right.</source>
   <translation>请检查传感器的接触，以及通道的信号类型和采样率是否正确。</translation>
  </message>
  <message>
   <source>Check the traces, and confirm each name and role.</source>
   <translation>请查看波形，并确认每个名称和信号类型。</translation>
  </message>
  <message>
   <source>Checksum</source>
   <translation>校验方式</translation>
  </message>
  <message>
   <source>Checksum byte order</source>
   <translation>校验和字节序</translation>
  </message>
  <message>
   <source>Checksum starts at</source>
   <translation>校验起始位置</translation>
  </message>
  <message>
   <source>Chinese (Big5)</source>
   <translation>繁体中文 (Big5)</translation>
  </message>
  <message>
   <source>Chinese (GBK)</source>
   <translation>简体中文 (GBK)</translation>
  </message>
  <message>
   <source>Choose a folder on another disk</source>
   <translation>选择另一个磁盘上的文件夹</translation>
  </message>
  <message>
   <source>Choose a list of RR intervals</source>
   <translation>选择 RR 间期列表</translation>
  </message>
  <message>
   <source>Choose a profile</source>
   <translation>选择参数文件</translation>
  </message>
  <message>
   <source>Choose a protocol</source>
   <translation>选择实验方案</translation>
  </message>
  <message>
   <source>Choose a range of up to 20 min to see the signal.</source>
   <translation>选择不超过 20 min 的范围即可查看信号。</translation>
  </message>
  <message>
   <source>Choose a recording of noise</source>
   <translation>选择噪声记录</translation>
  </message>
  <message>
   <source>Choose a rig</source>
   <translation>选择设备配置</translation>
  </message>
  <message>
   <source>Choose a rig…</source>
   <translation>选择设备配置…</translation>
  </message>
  <message>
   <source>Choose at least one section for the report.</source>
   <translation>请至少选择报告的一个部分。</translation>
  </message>
  <message>
   <source>Choose copies of this session</source>
   <translation>选择本记录的副本</translation>
  </message>
  <message>
   <source>Choose derived lanes…</source>
   <translation>选择派生轨道…</translation>
  </message>
  <message>
   <source>Choose folder…</source>
   <translation>选择文件夹…</translation>
  </message>
  <message>
   <source>Choose from: {options}.</source>
   <translation>可选：{options}。</translation>
  </message>
  <message>
   <source>Choose the folder for recordings</source>
   <translation>选择保存记录的文件夹</translation>
  </message>
  <message>
   <source>Choose the folder that holds a study's recordings.</source>
   <translation>请选择存放研究记录的文件夹。</translation>
  </message>
  <message>
   <source>Choose the labelled sessions</source>
   <translation>选择已标注的记录</translation>
  </message>
  <message>
   <source>Choose the study's folder</source>
   <translation>选择研究文件夹</translation>
  </message>
  <message>
   <source>Chosen cluster</source>
   <translation>选中的类簇</translation>
  </message>
  <message>
   <source>Click</source>
   <translation>单击</translation>
  </message>
  <message>
   <source>Click a device to use it.</source>
   <translation>单击设备即可选用。</translation>
  </message>
  <message>
   <source>Click adds or selects a beat, dragging moves one, right-click deletes one.</source>
   <translation>单击添加或选择心搏，拖动可移动，右击可删除。</translation>
  </message>
  <message>
   <source>Click its name</source>
   <translation>单击通道名称</translation>
  </message>
  <message>
   <source>Click its name above the traces</source>
   <translation>单击波形上方的名称</translation>
  </message>
  <message>
   <source>Click to go to {time}</source>
   <translation>单击跳到 {time}</translation>
  </message>
  <message>
   <source>Click to label this channel alone. Scroll to change its scale.</source>
   <translation>单击可只标注此通道。滚动滚轮可调整幅度。</translation>
  </message>
  <message>
   <source>Close</source>
   <translation>关闭</translation>
  </message>
  <message>
   <source>Close and lose it</source>
   <translation>放弃数据并关闭</translation>
  </message>
  <message>
   <source>Cluster means</source>
   <translation>各类簇均值</translation>
  </message>
  <message>
   <source>Clustering</source>
   <translation>聚类</translation>
  </message>
  <message>
   <source>Clustering damping</source>
   <translation>聚类阻尼系数</translation>
  </message>
  <message>
   <source>Clusters</source>
   <translation>类簇数</translation>
  </message>
  <message>
   <source>Cohen's kappa</source>
   <translation>Cohen's kappa 系数</translation>
  </message>
  <message>
   <source>Cohen's κ = {kappa}</source>
   <translation>Cohen's κ = {kappa}</translation>
  </message>
  <message>
   <source>Column</source>
   <translation>列号</translation>
  </message>
  <message>
   <source>Column count</source>
   <translation>列数</translation>
  </message>
  <message>
   <source>Column {name} only counts the rows, and is not a channel.</source>
   <translation>{name} 列只是行号，不作为通道。</translation>
  </message>
  <message>
   <source>Column {name} rises steadily, and was taken as the time.</source>
   <translation>{name} 列稳定递增，已作为时间列。</translation>
  </message>
  <message>
   <source>Columns</source>
   <translation>列</translation>
  </message>
  <message>
   <source>Columns added to this ECG cannot be told from its decimal commas. Import the original export.</source>
   <translation>无法区分此心电文件中添加的列与其小数逗号。请导入原始导出文件。</translation>
  </message>
  <message>
   <source>Comma (1,5)</source>
   <translation>逗号 (1,5)</translation>
  </message>
  <message>
   <source>Command UUID</source>
   <translation>命令 UUID</translation>
  </message>
  <message>
   <source>Compare</source>
   <translation>比较</translation>
  </message>
  <message>
   <source>Compare raters</source>
   <translation>比较标注者</translation>
  </message>
  <message>
   <source>Compared (s)</source>
   <translation>比较时长 (s)</translation>
  </message>
  <message>
   <source>Compared with</source>
   <translation>对比对象</translation>
  </message>
  <message>
   <source>Comparison with the reference</source>
   <translation>与参考对比</translation>
  </message>
  <message>
   <source>Component</source>
   <translation>分量</translation>
  </message>
  <message>
   <source>Components</source>
   <translation>分量</translation>
  </message>
  <message>
   <source>Computing the panel…</source>
   <translation>正在计算…</translation>
  </message>
  <message>
   <source>Condition</source>
   <translation>条件</translation>
  </message>
  <message>
   <source>Condition {name}, set for the whole study. Adjust it and press C to overrule it here.</source>
   <translation>条件 {name}，为整个研究设置。调整范围后按 C，可在本记录中取代它。</translation>
  </message>
  <message>
   <source>Condition {name}. F2 renames it; Delete removes it.</source>
   <translation>条件 {name}。F2 重命名，Delete 删除。</translation>
  </message>
  <message>
   <source>Conditions</source>
   <translation>条件</translation>
  </message>
  <message>
   <source>Conditions from markers</source>
   <translation>由标记生成条件</translation>
  </message>
  <message>
   <source>Conditions of the study</source>
   <translation>研究的条件</translation>
  </message>
  <message>
   <source>Conditions: {name}</source>
   <translation>条件：{name}</translation>
  </message>
  <message>
   <source>Conditions: {name}, with HRV of {source}</source>
   <translation>条件：{name}，HRV 取自 {source}</translation>
  </message>
  <message>
   <source>Condition…</source>
   <translation>条件…</translation>
  </message>
  <message>
   <source>Confidence</source>
   <translation>置信度</translation>
  </message>
  <message>
   <source>Confidence in each beat</source>
   <translation>各心搏的置信度</translation>
  </message>
  <message>
   <source>Connect to the device and show what it sends.</source>
   <translation>连接设备并显示其发送的内容。</translation>
  </message>
  <message>
   <source>Connected. Waiting for the first data.</source>
   <translation>已连接。正在等待首批数据。</translation>
  </message>
  <message>
   <source>Connecting, which can take 10 s or more.</source>
   <translation>正在连接，可能需要 10 秒或更久。</translation>
  </message>
  <message>
   <source>Connecting…</source>
   <translation>正在连接…</translation>
  </message>
  <message>
   <source>Connection</source>
   <translation>连接方式</translation>
  </message>
  <message>
   <source>Converter bits</source>
   <translation>ADC 位数</translation>
  </message>
  <message>
   <source>Copy</source>
   <translation>复制</translation>
  </message>
  <message>
   <source>Copy tables</source>
   <translation>复制表格</translation>
  </message>
  <message>
   <source>Copy the table of measurements</source>
   <translation>复制测量表</translation>
  </message>
  <message>
   <source>Correct that line: text needs quotes, and decimals a point.</source>
   <translation>请更正该行：文本须加引号，小数须用小数点。</translation>
  </message>
  <message>
   <source>Correct the device's settings first.</source>
   <translation>请先更正设备的设置。</translation>
  </message>
  <message>
   <source>Correlation, r</source>
   <translation>相关系数 r</translation>
  </message>
  <message>
   <source>Cosine similarity of the results</source>
   <translation>各结果的余弦相似度</translation>
  </message>
  <message>
   <source>Count bad time in the amplitudes</source>
   <translation>幅值计入差的时段</translation>
  </message>
  <message>
   <source>Count suggestions accepted in bulk</source>
   <translation>计入批量采纳的建议</translation>
  </message>
  <message>
   <source>Counter</source>
   <translation>计数器</translation>
  </message>
  <message>
   <source>Counter bytes</source>
   <translation>计数器字节数</translation>
  </message>
  <message>
   <source>Counter column</source>
   <translation>计数器所在列</translation>
  </message>
  <message>
   <source>Counter counts</source>
   <translation>计数对象</translation>
  </message>
  <message>
   <source>Counter field</source>
   <translation>计数器字段</translation>
  </message>
  <message>
   <source>Counter wraps at</source>
   <translation>计数器回零值</translation>
  </message>
  <message>
   <source>Coverage (%)</source>
   <translation>覆盖率 (%)</translation>
  </message>
  <message>
   <source>Coverage is the share of R peaks with a J point. Error is the mean of |JJ − RR| over usable intervals.</source>
   <translation>覆盖率是有对应 J 点的 R 峰所占的比例。误差是可用间期上 |JJ − RR| 的均值。</translation>
  </message>
  <message>
   <source>Ctrl + wheel</source>
   <translation>Ctrl + 滚轮</translation>
  </message>
  <message>
   <source>Cyrillic</source>
   <translation>西里尔文</translation>
  </message>
  <message>
   <source>DAQ device</source>
   <translation>采集卡名称</translation>
  </message>
  <message>
   <source>DFA</source>
   <translation>DFA</translation>
  </message>
  <message>
   <source>DFA α1</source>
   <translation>DFA α1</translation>
  </message>
  <message>
   <source>DFA α2</source>
   <translation>DFA α2</translation>
  </message>
  <message>
   <source>DTW distance to the template</source>
   <translation>与模板的 DTW 距离</translation>
  </message>
  <message>
   <source>DTW grade</source>
   <translation>DTW 分级</translation>
  </message>
  <message>
   <source>DTW grades</source>
   <translation>DTW 分级</translation>
  </message>
  <message>
   <source>DTW grades (paper)</source>
   <translation>DTW 分级（论文）</translation>
  </message>
  <message>
   <source>DTW template</source>
   <translation>DTW 模板</translation>
  </message>
  <message>
   <source>Dark theme</source>
   <translation>深色主题</translation>
  </message>
  <message>
   <source>Data</source>
   <translation>数据</translation>
  </message>
  <message>
   <source>Data UUID</source>
   <translation>数据 UUID</translation>
  </message>
  <message>
   <source>Data arrives but does not fit the packet layout ({reason}). Check it in the packet inspector.</source>
   <translation>已收到数据，但与数据包格式不符（{reason}）。请在数据包查看器中检查。</translation>
  </message>
  <message>
   <source>Date</source>
   <translation>日期</translation>
  </message>
  <message>
   <source>Dates</source>
   <translation>日期</translation>
  </message>
  <message>
   <source>Day first</source>
   <translation>日在前</translation>
  </message>
  <message>
   <source>Decides how the channel is analysed.</source>
   <translation>决定如何分析该通道。</translation>
  </message>
  <message>
   <source>Decimal mark</source>
   <translation>小数点符号</translation>
  </message>
  <message>
   <source>Decoded values</source>
   <translation>解码值</translation>
  </message>
  <message>
   <source>Default method</source>
   <translation>默认方法</translation>
  </message>
  <message>
   <source>Default method: typical beat of {range}</source>
   <translation>默认方法：{range} 的典型心搏</translation>
  </message>
  <message>
   <source>Default methods</source>
   <translation>默认方法</translation>
  </message>
  <message>
   <source>Default: {value}</source>
   <translation>默认值：{value}</translation>
  </message>
  <message>
   <source>Delay</source>
   <translation>延迟</translation>
  </message>
  <message>
   <source>Delay (ms)</source>
   <translation>延迟 (ms)</translation>
  </message>
  <message>
   <source>Delay (s)</source>
   <translation>延迟 (s)</translation>
  </message>
  <message>
   <source>Delay of</source>
   <translation>测量通道</translation>
  </message>
  <message>
   <source>Delay taken off {name}: {ms:.1f} ms</source>
   <translation>{name} 已扣除的延迟：{ms:.1f} ms</translation>
  </message>
  <message>
   <source>Delays</source>
   <translation>延迟</translation>
  </message>
  <message>
   <source>Delays run from the R peak, or from the first site's foot, to a pulse's foot ({foot}) or to J.</source>
   <translation>延迟从 R 峰或第一个部位的波足算起，到脉搏的波足（{foot}）或 J 波为止。</translation>
  </message>
  <message>
   <source>Delete</source>
   <translation>删除</translation>
  </message>
  <message>
   <source>Delete removes it.</source>
   <translation>按 Delete 删除。</translation>
  </message>
  <message>
   <source>Delete the condition or measurement</source>
   <translation>删除条件或测量值</translation>
  </message>
  <message>
   <source>Delimited text</source>
   <translation>分隔符文本</translation>
  </message>
  <message>
   <source>Demo with a simulated rig</source>
   <translation>用模拟设备演示</translation>
  </message>
  <message>
   <source>Describe the packet in the advanced view of the rig set-up.</source>
   <translation>请在设备配置的高级视图中描述数据包。</translation>
  </message>
  <message>
   <source>Description</source>
   <translation>说明</translation>
  </message>
  <message>
   <source>Details</source>
   <translation>详情</translation>
  </message>
  <message>
   <source>Detected</source>
   <translation>检出</translation>
  </message>
  <message>
   <source>Detrending λ (0: none)</source>
   <translation>去趋势 λ（0：不去趋势）</translation>
  </message>
  <message>
   <source>Deviation (%)</source>
   <translation>偏差 (%)</translation>
  </message>
  <message>
   <source>Device</source>
   <translation>设备</translation>
  </message>
  <message>
   <source>Devices</source>
   <translation>设备</translation>
  </message>
  <message>
   <source>Devices in range</source>
   <translation>附近的设备</translation>
  </message>
  <message>
   <source>Did you mean {words}?</source>
   <translation>是否想输入 {words}？</translation>
  </message>
  <message>
   <source>Difference ({unit})</source>
   <translation>差值 ({unit})</translation>
  </message>
  <message>
   <source>Difference from {name}</source>
   <translation>与“{name}”之差</translation>
  </message>
  <message>
   <source>Differences are sensor minus reference, in {window:g} s windows every {step:g} s. Windows that overlap are not independent samples.</source>
   <translation>差值为传感器减参考，窗长 {window:g} s，步长 {step:g} s。相互重叠的窗口不是独立样本。</translation>
  </message>
  <message>
   <source>Disagreement {place}. G, B, U or 0–4 label it as yours; D skips it.</source>
   <translation>分歧：{place}。G、B、U 或 0–4 记为你的标注，D 跳过。</translation>
  </message>
  <message>
   <source>Disagreement {place}. G, B, U or 0–4 settle it on the consensus layer; D skips it.</source>
   <translation>分歧：{place}。G、B、U 或 0–4 在共识层裁定，D 跳过。</translation>
  </message>
  <message>
   <source>Discard</source>
   <translation>放弃</translation>
  </message>
  <message>
   <source>Discard the changes to this rig?</source>
   <translation>是否放弃对此设备配置的修改？</translation>
  </message>
  <message>
   <source>Dismiss</source>
   <translation>知道了</translation>
  </message>
  <message>
   <source>Distance up to grade 1</source>
   <translation>1 级的距离上限</translation>
  </message>
  <message>
   <source>Distance up to grade 3</source>
   <translation>3 级的距离上限</translation>
  </message>
  <message>
   <source>Distance up to grade 4</source>
   <translation>4 级的距离上限</translation>
  </message>
  <message>
   <source>Double-click a recording to open it. Analyse compares them all.</source>
   <translation>双击记录可将其打开。“分析”可比较全部记录。</translation>
  </message>
  <message>
   <source>Doubtful stretch {place}. Y accepts it; G, B, U or 0–4 overrule it; J skips it.</source>
   <translation>可疑片段：{place}。Y 采纳，G、B、U 或 0–4 改判，J 跳过。</translation>
  </message>
  <message>
   <source>Drag</source>
   <translation>拖动</translation>
  </message>
  <message>
   <source>Drag its band or edge</source>
   <translation>拖动其色带或边缘</translation>
  </message>
  <message>
   <source>Drag over the traces, or press Ctrl+A.</source>
   <translation>在波形上拖动，或按 Ctrl+A。</translation>
  </message>
  <message>
   <source>Drag the label or its edges. G, B, U or 0–4 relabel it; Delete removes it.</source>
   <translation>可拖动标注或其边缘。按 G、B、U 或 0–4 改标；按 Delete 删除。</translation>
  </message>
  <message>
   <source>Drag to label as {value}. Scroll to zoom; right-drag to pan. F1 lists keys.</source>
   <translation>拖动以标注为“{value}”。滚轮缩放，右键拖动平移。按 F1 查看快捷键。</translation>
  </message>
  <message>
   <source>Drag to select. Scroll to zoom; right-drag to pan.</source>
   <translation>拖动以选择。滚轮缩放，右键拖动平移。</translation>
  </message>
  <message>
   <source>Drop a marker</source>
   <translation>添加事件标记</translation>
  </message>
  <message>
   <source>Dual pulse</source>
   <translation>双波长脉搏</translation>
  </message>
  <message>
   <source>Dual wavelength</source>
   <translation>双波长</translation>
  </message>
  <message>
   <source>Duplicate</source>
   <translation>复制一份</translation>
  </message>
  <message>
   <source>ECG</source>
   <translation>心电</translation>
  </message>
  <message>
   <source>ECG beats</source>
   <translation>心电心搏检测</translation>
  </message>
  <message>
   <source>ECG beats (Pan–Tompkins)</source>
   <translation>心电心搏检测（Pan–Tompkins）</translation>
  </message>
  <message>
   <source>ECG, default method</source>
   <translation>心电，默认方法</translation>
  </message>
  <message>
   <source>Each file is one condition. Choose or type how they are named; * skips a part.</source>
   <translation>每个文件为一个条件。请选择或输入命名格式；* 可跳过一部分。</translation>
  </message>
  <message>
   <source>Each line is one subject. The intervals are from Student's t, not corrected for many comparisons.</source>
   <translation>每条线代表一名受试者。置信区间基于 t 分布，未作多重比较校正。</translation>
  </message>
  <message>
   <source>Each of its {count} rows was read as a channel.</source>
   <translation>其 {count} 行各被读作一个通道。</translation>
  </message>
  <message>
   <source>Each of the two is taken over its own usable time.</source>
   <translation>二者分别取自各自的可用时间。</translation>
  </message>
  <message>
   <source>Each point is one subject. Differences are sensor minus reference.</source>
   <translation>每个点代表一名受试者。差值为传感器减参考。</translation>
  </message>
  <message>
   <source>Each point is the centre of a {window:g} s window. They come every {step:.0f} s.</source>
   <translation>每个点是一个 {window:g} s 窗口的中心，每隔 {step:.0f} s 一个。</translation>
  </message>
  <message>
   <source>Each ticked marker begins a condition of that name. The others only end the one before.</source>
   <translation>每个勾选的标记开始一个同名条件，其余标记只结束前一个条件。</translation>
  </message>
  <message>
   <source>Each window lies wholly within one rater's good, bad or unsure span, and holds no gap.</source>
   <translation>每个窗口都完整位于某位标注者的一个好、差或不确定片段内，且不含缺失段。</translation>
  </message>
  <message>
   <source>Each {window:g} s window gets one burst at {level} dB. The threshold, {limit:.3g}, is fitted to the first half, and segments are counted in {range}. A burst, or the clean segment before it, is taken for interference if clean beats fill less than half of it; false are such clean segments.</source>
   <translation>每个 {window:g} s 窗口加入一段 {level} dB 的噪声。阈值 {limit:.3g} 由前半段拟合，在 {range} 内统计段数。若干净心搏所占时间不足一半，该噪声段或其前的干净段即判为干扰；被这样判定的干净段为误检。</translation>
  </message>
  <message>
   <source>Ear and finger</source>
   <translation>耳后与指部</translation>
  </message>
  <message>
   <source>Ear and finger PPG over Bluetooth at 1000 Hz, with a Polar H10 as the reference ECG.</source>
   <translation>耳后与指部脉搏（蓝牙，1000 Hz），以 Polar H10 作为参考心电。</translation>
  </message>
  <message>
   <source>Ear pulse</source>
   <translation>耳部脉搏</translation>
  </message>
  <message>
   <source>Earlier</source>
   <translation>向前移</translation>
  </message>
  <message>
   <source>Ectopic beats</source>
   <translation>异位搏动数</translation>
  </message>
  <message>
   <source>Ectopic beats and abnormal intervals are kept. Only unusable spans are left out.</source>
   <translation>保留异位搏动和异常间期，只剔除不可用区段。</translation>
  </message>
  <message>
   <source>Ectopic beats: {beats}. Intervals left out of HRV: {intervals}.</source>
   <translation>异位搏动：{beats} 个。未计入 HRV 的间期：{intervals} 个。</translation>
  </message>
  <message>
   <source>Edit beats</source>
   <translation>修改心搏</translation>
  </message>
  <message>
   <source>Edit this protocol…</source>
   <translation>编辑此方案…</translation>
  </message>
  <message>
   <source>Edits of a session that has been renamed or replaced are kept in {kept}. With that file in its folder, open or recover that session to get them.</source>
   <translation>某记录已被重命名或替换，其修改保留在 {kept} 中。把该文件放在那个记录所在的文件夹中，再打开或恢复该记录即可取回。</translation>
  </message>
  <message>
   <source>Element length (s)</source>
   <translation>结构元素长度 (s)</translation>
  </message>
  <message>
   <source>Empty rows among the data were skipped: {count}, the first at line {line}.</source>
   <translation>已跳过数据中的 {count} 个空行，首个在第 {line} 行。</translation>
  </message>
  <message>
   <source>Empty: the preset's.</source>
   <translation>留空则使用预设值。</translation>
  </message>
  <message>
   <source>Encoding</source>
   <translation>编码</translation>
  </message>
  <message>
   <source>End</source>
   <translation>结束时间</translation>
  </message>
  <message>
   <source>End bytes</source>
   <translation>帧尾</translation>
  </message>
  <message>
   <source>Enlarge the signal</source>
   <translation>增大波形幅度</translation>
  </message>
  <message>
   <source>Entropy and DFA need {count} intervals, and α2 needs {more}, with few left out between them.</source>
   <translation>样本熵和 DFA 需要 {count} 个间期，α2 需要 {more} 个，且其间剔除的间期很少。</translation>
  </message>
  <message>
   <source>Entropy limit</source>
   <translation>样本熵阈值</translation>
  </message>
  <message>
   <source>Entropy order, m</source>
   <translation>样本熵嵌入维数 m</translation>
  </message>
  <message>
   <source>Entropy tolerance, r (SD)</source>
   <translation>样本熵容限 r（标准差）</translation>
  </message>
  <message>
   <source>Epoch mode</source>
   <translation>逐段模式</translation>
  </message>
  <message>
   <source>Epoch {number} of {count}. G, B, U or 0–4 label it and go on.</source>
   <translation>第 {number}/{count} 段。按 G、B、U 或 0–4 标注并进入下一段。</translation>
  </message>
  <message>
   <source>Epochs</source>
   <translation>逐段</translation>
  </message>
  <message>
   <source>Error (%)</source>
   <translation>误差 (%)</translation>
  </message>
  <message>
   <source>Error (bpm)</source>
   <translation>误差 (bpm)</translation>
  </message>
  <message>
   <source>Error (ms)</source>
   <translation>误差 (ms)</translation>
  </message>
  <message>
   <source>Error: median, quartiles, 5th and 95th percentiles</source>
   <translation>误差：中位数、四分位数、第 5 和第 95 百分位数</translation>
  </message>
  <message>
   <source>Errors</source>
   <translation>误差</translation>
  </message>
  <message>
   <source>Esc: back to the signals. {record}: record or stop. {next_step}: next step.</source>
   <translation>Esc：返回信号。{record}：开始或停止采集。{next_step}：下一步。</translation>
  </message>
  <message>
   <source>Events outside the recording were left out: {count}.</source>
   <translation>已略去 {count} 个超出记录范围的事件。</translation>
  </message>
  <message>
   <source>Every channel</source>
   <translation>全部通道</translation>
  </message>
  <message>
   <source>Every device is delivering.</source>
   <translation>所有设备均在传输数据。</translation>
  </message>
  <message>
   <source>Every disagreement is settled on the consensus layer.</source>
   <translation>所有分歧均已在共识层裁定。</translation>
  </message>
  <message>
   <source>Every doubtful stretch is decided. Shift+Y accepts the rest as good.</source>
   <translation>所有可疑片段均已判定。Shift+Y 将其余部分采纳为好。</translation>
  </message>
  <message>
   <source>Every measure</source>
   <translation>全部指标</translation>
  </message>
  <message>
   <source>Every signal is good.</source>
   <translation>所有信号均良好。</translation>
  </message>
  <message>
   <source>Excel workbook</source>
   <translation>Excel 工作簿</translation>
  </message>
  <message>
   <source>Export</source>
   <translation>导出</translation>
  </message>
  <message>
   <source>Export a dataset</source>
   <translation>导出数据集</translation>
  </message>
  <message>
   <source>Export labelled windows…</source>
   <translation>导出已标注窗口…</translation>
  </message>
  <message>
   <source>Export table</source>
   <translation>导出表格</translation>
  </message>
  <message>
   <source>Export the measurements</source>
   <translation>导出测量值</translation>
  </message>
  <message>
   <source>Export the numbers</source>
   <translation>导出数据</translation>
  </message>
  <message>
   <source>Export the panel's numbers…</source>
   <translation>导出面板数据…</translation>
  </message>
  <message>
   <source>Export the panel's picture…</source>
   <translation>导出面板图片…</translation>
  </message>
  <message>
   <source>Export the picture</source>
   <translation>导出图片</translation>
  </message>
  <message>
   <source>Export the table of measurements…</source>
   <translation>导出测量表…</translation>
  </message>
  <message>
   <source>Export this table…</source>
   <translation>导出此表…</translation>
  </message>
  <message>
   <source>Export tidy table…</source>
   <translation>导出长格式表…</translation>
  </message>
  <message>
   <source>Exported as recorded, which is upside down: {names}.</source>
   <translation>以下通道按采集原样导出，波形是倒置的：{names}。</translation>
  </message>
  <message>
   <source>Exported to {path}</source>
   <translation>已导出到 {path}</translation>
  </message>
  <message>
   <source>Exported to {path}.</source>
   <translation>已导出到 {path}。</translation>
  </message>
  <message>
   <source>Exporting {name}…</source>
   <translation>正在导出 {name}…</translation>
  </message>
  <message>
   <source>Export…</source>
   <translation>导出…</translation>
  </message>
  <message>
   <source>F2 edits this row's note; Delete removes the rows of this selection.</source>
   <translation>F2 编辑此行的备注，Delete 删除此选区的各行。</translation>
  </message>
  <message>
   <source>False</source>
   <translation>误检</translation>
  </message>
  <message>
   <source>False J points</source>
   <translation>误检的 J 点</translation>
  </message>
  <message>
   <source>False, FP</source>
   <translation>误检 FP</translation>
  </message>
  <message>
   <source>Feature rule</source>
   <translation>特征规则</translation>
  </message>
  <message>
   <source>Features</source>
   <translation>特征</translation>
  </message>
  <message>
   <source>Fewest intervals</source>
   <translation>最少间期数</translation>
  </message>
  <message>
   <source>Fields</source>
   <translation>字段</translation>
  </message>
  <message>
   <source>Fields:</source>
   <translation>可用字段：</translation>
  </message>
  <message>
   <source>File</source>
   <translation>文件</translation>
  </message>
  <message>
   <source>File name</source>
   <translation>文件名</translation>
  </message>
  <message>
   <source>Filter</source>
   <translation>滤波器</translation>
  </message>
  <message>
   <source>Filter by label, reason, channel, rater or origin</source>
   <translation>按标注、原因、通道、标注者或来源筛选</translation>
  </message>
  <message>
   <source>Filter length (s)</source>
   <translation>滤波器长度 (s)</translation>
  </message>
  <message>
   <source>Filter the labels</source>
   <translation>筛选标注</translation>
  </message>
  <message>
   <source>Filtered</source>
   <translation>滤波后</translation>
  </message>
  <message>
   <source>Filtered as in the fusion paper, and scaled to a standard deviation of 1.</source>
   <translation>按融合论文的方法滤波，并缩放至标准差为 1。</translation>
  </message>
  <message>
   <source>Filter…</source>
   <translation>滤波器…</translation>
  </message>
  <message>
   <source>Find</source>
   <translation>查找</translation>
  </message>
  <message>
   <source>Find beats and quality</source>
   <translation>检测心搏并评估质量</translation>
  </message>
  <message>
   <source>Finding beats…</source>
   <translation>正在检测心搏…</translation>
  </message>
  <message>
   <source>Findings</source>
   <translation>主要结果</translation>
  </message>
  <message>
   <source>Findings only</source>
   <translation>仅主要结果</translation>
  </message>
  <message>
   <source>Finger pulse</source>
   <translation>手指脉搏</translation>
  </message>
  <message>
   <source>Finished. Thank you!</source>
   <translation>实验结束，谢谢！</translation>
  </message>
  <message>
   <source>Fit the quality thresholds to your own labels: choose two or more sessions that hold good and bad labels. Each session is scored with thresholds fitted to the others, and the result can be saved as a profile for the live view and for analysis.</source>
   <translation>根据您自己的标注拟合质量阈值：请选择两份或更多同时含有好、差标注的记录。每份记录都用其余记录拟合的阈值来评分，结果可存为参数文件，供实时显示和分析使用。</translation>
  </message>
  <message>
   <source>Fit the signal</source>
   <translation>自动调整幅度</translation>
  </message>
  <message>
   <source>Fit to sessions…</source>
   <translation>用记录拟合…</translation>
  </message>
  <message>
   <source>Fitted thresholds</source>
   <translation>拟合的阈值</translation>
  </message>
  <message>
   <source>Fitting thresholds…</source>
   <translation>正在拟合阈值…</translation>
  </message>
  <message>
   <source>Flat element</source>
   <translation>扁平结构元素</translation>
  </message>
  <message>
   <source>Flat, full</source>
   <translation>扁平，完整算法</translation>
  </message>
  <message>
   <source>Flat, simplified</source>
   <translation>扁平，简化算法</translation>
  </message>
  <message>
   <source>Fletcher, 2 bytes</source>
   <translation>Fletcher，2 字节</translation>
  </message>
  <message>
   <source>Fletcher, u-blox</source>
   <translation>Fletcher，u-blox</translation>
  </message>
  <message>
   <source>Fluctuation (ms)</source>
   <translation>波动 (ms)</translation>
  </message>
  <message>
   <source>Folder</source>
   <translation>文件夹</translation>
  </message>
  <message>
   <source>Follow the system</source>
   <translation>跟随系统</translation>
  </message>
  <message>
   <source>Foot by tangent</source>
   <translation>切线法波足</translation>
  </message>
  <message>
   <source>Foot of the pulse</source>
   <translation>脉搏的波足</translation>
  </message>
  <message>
   <source>For each column.</source>
   <translation>按每列计。</translation>
  </message>
  <message>
   <source>For frames marked by single bits: which bits of the sync bytes count. The rest may hold values.</source>
   <translation>用于以单个位作标记的帧：同步字节中哪些位有效。其余位可存放数值。</translation>
  </message>
  <message>
   <source>For mixed or packed values: each column's type, bits and first byte, such as u12be@2, u12be@3.4.</source>
   <translation>用于混合或紧凑排列的数值：每列的类型、位数和起始字节，例如 u12be@2, u12be@3.4。</translation>
  </message>
  <message>
   <source>For research use. Not a medical device.</source>
   <translation>仅供科研使用，不是医疗器械。</translation>
  </message>
  <message>
   <source>For research; not a medical device. MIT licence.</source>
   <translation>仅供科研，不是医疗器械。采用 MIT 许可证。</translation>
  </message>
  <message>
   <source>For the DTW grade, time without a graded beat counts as unusable.</source>
   <translation>对于 DTW 分级，没有已分级心搏的时段计为不可用。</translation>
  </message>
  <message>
   <source>For {rule}, the fit does no better on sessions left out than the thresholds before.</source>
   <translation>对于“{rule}”，拟合结果在留出的记录上并不优于原阈值。</translation>
  </message>
  <message>
   <source>Format</source>
   <translation>格式</translation>
  </message>
  <message>
   <source>Found</source>
   <translation>检测结果</translation>
  </message>
  <message>
   <source>Found, TP</source>
   <translation>正确检出 TP</translation>
  </message>
  <message>
   <source>Found. Waiting for another device to connect first.</source>
   <translation>已找到。正在等待另一台设备先完成连接。</translation>
  </message>
  <message>
   <source>Frames</source>
   <translation>帧</translation>
  </message>
  <message>
   <source>Frames decoded: {frames}. Bytes rejected: {rejected} of {total}.</source>
   <translation>已解码 {frames} 帧。共 {total} 字节，丢弃 {rejected} 字节。</translation>
  </message>
  <message>
   <source>Frames of {length} bytes arrive, but no reading of them gives a signal. Put the sensor on, and try again.</source>
   <translation>收到了 {length} 字节的帧，但任何解读方式都得不到信号。请戴上传感器后重试。</translation>
  </message>
  <message>
   <source>Frames of {length} bytes arrive, but some bytes fit no known reading.</source>
   <translation>收到了 {length} 字节的帧，但部分字节不符合任何已知的解读方式。</translation>
  </message>
  <message>
   <source>Frames of {size} bytes</source>
   <translation>每帧 {size} 字节</translation>
  </message>
  <message>
   <source>Freeze</source>
   <translation>冻结</translation>
  </message>
  <message>
   <source>Freeze the picture</source>
   <translation>冻结画面</translation>
  </message>
  <message>
   <source>Frequency (Hz)</source>
   <translation>频率 (Hz)</translation>
  </message>
  <message>
   <source>Frequency domain</source>
   <translation>频域</translation>
  </message>
  <message>
   <source>From</source>
   <translation>起点</translation>
  </message>
  <message>
   <source>From line {line}, many rows have another number of cells than the rest. Check the separator and the decimal mark, or split the file there.</source>
   <translation>自第 {line} 行起，许多行的单元格数与其余行不同。请检查分隔符和小数点符号，或在该处拆分文件。</translation>
  </message>
  <message>
   <source>From markers</source>
   <translation>由事件标记</translation>
  </message>
  <message>
   <source>From markers…</source>
   <translation>由标记生成…</translation>
  </message>
  <message>
   <source>From the files' names</source>
   <translation>由文件名</translation>
  </message>
  <message>
   <source>Full form</source>
   <translation>完整形式</translation>
  </message>
  <message>
   <source>Full screen</source>
   <translation>全屏</translation>
  </message>
  <message>
   <source>Fused</source>
   <translation>融合</translation>
  </message>
  <message>
   <source>Fused, from {site}</source>
   <translation>融合，取自 {site}</translation>
  </message>
  <message>
   <source>Fusion</source>
   <translation>融合</translation>
  </message>
  <message>
   <source>Fusion needs two pulse sites. The session has no channel with the role {roles}.</source>
   <translation>融合需要两个部位的脉搏。该记录没有信号类型为 {roles} 的通道。</translation>
  </message>
  <message>
   <source>G, B or U settles a disagreement.</source>
   <translation>请按 G、B 或 U 裁定分歧。</translation>
  </message>
  <message>
   <source>Gain smoothing (s)</source>
   <translation>增益平滑 (s)</translation>
  </message>
  <message>
   <source>Gaps</source>
   <translation>缺失段</translation>
  </message>
  <message>
   <source>Gaps are empty cells.</source>
   <translation>缺失段为空单元格。</translation>
  </message>
  <message>
   <source>Gaps in {names}: {count}, {length:.4g} s in all.</source>
   <translation>{names} 有 {count} 个缺失段，共 {length:.4g} s。</translation>
  </message>
  <message>
   <source>Gaps in {name}, where beats are missing: {count}.</source>
   <translation>{name} 中因缺少心搏而形成的缺失段：{count} 处。</translation>
  </message>
  <message>
   <source>Gaps in {name}: {spans}</source>
   <translation>{name} 的缺失段：{spans}</translation>
  </message>
  <message>
   <source>Give 0, or a count of at least 2.</source>
   <translation>请填 0，或不小于 2 的数。</translation>
  </message>
  <message>
   <source>Give a line pattern and a column count too.</source>
   <translation>请同时给出行模板和列数。</translation>
  </message>
  <message>
   <source>Give a list of what ppg.detect found at each site, not the signals.</source>
   <translation>请提供各部位 ppg.detect 结果的列表，而不是信号。</translation>
  </message>
  <message>
   <source>Give a name of 1 to {limit} characters, without / or \.</source>
   <translation>名称须为 1 至 {limit} 个字符，且不含 / 或 \。</translation>
  </message>
  <message>
   <source>Give a number from {low:g} to {high:g}.</source>
   <translation>请填写 {low:g} 至 {high:g} 之间的数。</translation>
  </message>
  <message>
   <source>Give one byte of mask for each sync byte.</source>
   <translation>请为每个同步字节给出一个掩码字节。</translation>
  </message>
  <message>
   <source>Give one rate, role or unit for all signals, or one for each: {names}.</source>
   <translation>请为所有信号指定同一个采样率、信号类型或单位，或逐一指定：{names}。</translation>
  </message>
  <message>
   <source>Give one unsigned field, and set the counter bytes to 0.</source>
   <translation>请给出一个无符号字段，并将计数器字节数设为 0。</translation>
  </message>
  <message>
   <source>Give rate_hz or time_s, not both.</source>
   <translation>rate_hz 和 time_s 只能指定一个。</translation>
  </message>
  <message>
   <source>Give step {number} a name.</source>
   <translation>请为第 {number} 步命名。</translation>
  </message>
  <message>
   <source>Give the characteristic that sends the data, or choose a preset.</source>
   <translation>请填写发送数据的特征值，或选择一个预设。</translation>
  </message>
  <message>
   <source>Give the characteristic that takes commands, or choose a preset.</source>
   <translation>请填写接收命令的特征值，或选择一个预设。</translation>
  </message>
  <message>
   <source>Give the device's Bluetooth name or address, or scan for it.</source>
   <translation>请填写设备的蓝牙名称或地址，或扫描设备。</translation>
  </message>
  <message>
   <source>Give the protocol a name.</source>
   <translation>请为方案命名。</translation>
  </message>
  <message>
   <source>Give {wanted} here, not a {kind}.</source>
   <translation>此处应为{wanted}，而不是 {kind}。</translation>
  </message>
  <message>
   <source>Go to the end</source>
   <translation>跳到末尾</translation>
  </message>
  <message>
   <source>Go to the start</source>
   <translation>跳到开头</translation>
  </message>
  <message>
   <source>Good</source>
   <translation>好</translation>
  </message>
  <message>
   <source>Good (s)</source>
   <translation>好 (s)</translation>
  </message>
  <message>
   <source>Good, called bad (s)</source>
   <translation>好，判为差 (s)</translation>
  </message>
  <message>
   <source>Good, called good (s)</source>
   <translation>好，判为好 (s)</translation>
  </message>
  <message>
   <source>Grade</source>
   <translation>等级</translation>
  </message>
  <message>
   <source>Grade 0, very bad</source>
   <translation>0 级，很差</translation>
  </message>
  <message>
   <source>Grade 1, bad</source>
   <translation>1 级，差</translation>
  </message>
  <message>
   <source>Grade 2, fair</source>
   <translation>2 级，一般</translation>
  </message>
  <message>
   <source>Grade 3, fairly good</source>
   <translation>3 级，较好</translation>
  </message>
  <message>
   <source>Grade 4, good</source>
   <translation>4 级，好</translation>
  </message>
  <message>
   <source>Grade, from 0 (very bad) to 4 (good)</source>
   <translation>等级：0（很差）至 4（好）</translation>
  </message>
  <message>
   <source>Grades</source>
   <translation>等级</translation>
  </message>
  <message>
   <source>Grades 0 to 2 are interference.</source>
   <translation>0 至 2 级为干扰。</translation>
  </message>
  <message>
   <source>HDLC or XBee escapes</source>
   <translation>HDLC 或 XBee 转义</translation>
  </message>
  <message>
   <source>HF</source>
   <translation>HF</translation>
  </message>
  <message>
   <source>HF (ms²)</source>
   <translation>HF (ms²)</translation>
  </message>
  <message>
   <source>HF (n.u.)</source>
   <translation>HF（归一化单位）</translation>
  </message>
  <message>
   <source>HF band (Hz)</source>
   <translation>HF 频段 (Hz)</translation>
  </message>
  <message>
   <source>HF needs {hf:g} s unbroken, LF {lf:g} s and VLF {vlf:g} s.</source>
   <translation>HF 需要连续 {hf:g} s，LF 需要 {lf:g} s，VLF 需要 {vlf:g} s。</translation>
  </message>
  <message>
   <source>HM-10</source>
   <translation>HM-10</translation>
  </message>
  <message>
   <source>HRV</source>
   <translation>HRV</translation>
  </message>
  <message>
   <source>Half width of the template (s)</source>
   <translation>模板半宽 (s)</translation>
  </message>
  <message>
   <source>Hand moving</source>
   <translation>手部运动</translation>
  </message>
  <message>
   <source>Hand moving, standing</source>
   <translation>站立，手部运动</translation>
  </message>
  <message>
   <source>Head moving</source>
   <translation>头部运动</translation>
  </message>
  <message>
   <source>Heart rate</source>
   <translation>心率</translation>
  </message>
  <message>
   <source>Heart rate (bpm)</source>
   <translation>心率 (bpm)</translation>
  </message>
  <message>
   <source>Heart rate against {name}</source>
   <translation>心率与 {name} 对比</translation>
  </message>
  <message>
   <source>Heart rate and interval lanes</source>
   <translation>心率与间期轨道</translation>
  </message>
  <message>
   <source>Heart-rate strap</source>
   <translation>心率带</translation>
  </message>
  <message>
   <source>Heart-rate straps</source>
   <translation>心率带</translation>
  </message>
  <message>
   <source>Heart-rate variability</source>
   <translation>心率变异性</translation>
  </message>
  <message>
   <source>Hex bytes, or the word packet if each notification is a line. Empty: a new line.</source>
   <translation>十六进制字节；若每条通知即为一行，则填 packet。留空：换行符。</translation>
  </message>
  <message>
   <source>Hex bytes, such as 01 FF, or text, such as text:START\n. Empty: none.</source>
   <translation>十六进制字节（如 01 FF）或文本（如 text:START\n）。留空则不发送。</translation>
  </message>
  <message>
   <source>Hex dump</source>
   <translation>十六进制转储</translation>
  </message>
  <message>
   <source>Hide this channel</source>
   <translation>隐藏此通道</translation>
  </message>
  <message>
   <source>High byte first</source>
   <translation>高字节在前</translation>
  </message>
  <message>
   <source>Highest peak (bpm)</source>
   <translation>最高谱峰 (bpm)</translation>
  </message>
  <message>
   <source>How late the signal arrives; taken off its times.</source>
   <translation>信号滞后的时间，将从其时间中扣除。</translation>
  </message>
  <message>
   <source>How long each lasts. A marker that has a duration keeps it, unless you give one.</source>
   <translation>每个条件的时长。未指定时，带时长的标记沿用自身时长。</translation>
  </message>
  <message>
   <source>How many of the frame's first bytes the checksum leaves out. 0: it covers the sync bytes too.</source>
   <translation>帧开头有多少字节不参与校验。0 表示帧头也参与。</translation>
  </message>
  <message>
   <source>How to read it</source>
   <translation>读取方式</translation>
  </message>
  <message>
   <source>How to read the files that cannot be read unaided</source>
   <translation>如何读取无法自动读取的文件</translation>
  </message>
  <message>
   <source>Hz</source>
   <translation>Hz</translation>
  </message>
  <message>
   <source>ICA</source>
   <translation>ICA</translation>
  </message>
  <message>
   <source>Import</source>
   <translation>导入</translation>
  </message>
  <message>
   <source>Import labels</source>
   <translation>导入标注</translation>
  </message>
  <message>
   <source>Import labels from CSV…</source>
   <translation>从 CSV 导入标注…</translation>
  </message>
  <message>
   <source>Import notices</source>
   <translation>导入提示</translation>
  </message>
  <message>
   <source>Import the noise file as a session first, and choose that.</source>
   <translation>请先将噪声文件导入为记录，再选择该记录。</translation>
  </message>
  <message>
   <source>Imported</source>
   <translation>导入</translation>
  </message>
  <message>
   <source>Imported as the session {path}. The original is unchanged.</source>
   <translation>已导入为记录 {path}。原文件未改动。</translation>
  </message>
  <message>
   <source>In bulk (s)</source>
   <translation>批量采纳 (s)</translation>
  </message>
  <message>
   <source>In place of counter bytes, for a counter that lies elsewhere, such as u8@9.</source>
   <translation>计数器位于其他位置时用它代替计数器字节数，例如 u8@9。</translation>
  </message>
  <message>
   <source>In shared time (%)</source>
   <translation>共同时段内 (%)</translation>
  </message>
  <message>
   <source>In shared time: the deviation once both leave out what either cannot use.</source>
   <translation>共同时段内：双方都剔除任一方不可用的时段后的偏差。</translation>
  </message>
  <message>
   <source>In the template</source>
   <translation>纳入模板</translation>
  </message>
  <message>
   <source>In this window</source>
   <translation>此窗口内</translation>
  </message>
  <message>
   <source>Included, though under half of a condition is usable: {names}.</source>
   <translation>已计入，但某一条件的可用部分不足一半：{names}。</translation>
  </message>
  <message>
   <source>Incomplete rows at the end were left out, from line {line}.</source>
   <translation>已略去末尾自第 {line} 行起的不完整行。</translation>
  </message>
  <message>
   <source>Infrared</source>
   <translation>红外</translation>
  </message>
  <message>
   <source>Infrared pulse</source>
   <translation>红外脉搏</translation>
  </message>
  <message>
   <source>Input</source>
   <translation>输入端</translation>
  </message>
  <message>
   <source>Instruction for the subject</source>
   <translation>给受试者的指导语</translation>
  </message>
  <message>
   <source>Integration window (s)</source>
   <translation>积分窗长 (s)</translation>
  </message>
  <message>
   <source>Interference</source>
   <translation>干扰</translation>
  </message>
  <message>
   <source>Interleaved</source>
   <translation>交错排列</translation>
  </message>
  <message>
   <source>Interpolated onto an even grid, as the format cannot hold their exact times: {names}.</source>
   <translation>此格式无法保存精确时间，以下通道已插值为等间隔：{names}。</translation>
  </message>
  <message>
   <source>Interval (ms)</source>
   <translation>间期 (ms)</translation>
  </message>
  <message>
   <source>Interval before searching back (× mean)</source>
   <translation>触发回溯的间期（× 均值）</translation>
  </message>
  <message>
   <source>Interval differences</source>
   <translation>间期差值</translation>
  </message>
  <message>
   <source>Interval error (%)</source>
   <translation>间期误差 (%)</translation>
  </message>
  <message>
   <source>Interval error (ms)</source>
   <translation>间期误差 (ms)</translation>
  </message>
  <message>
   <source>Interval that hides a beat (× usual)</source>
   <translation>疑有漏检的间期（× 常值）</translation>
  </message>
  <message>
   <source>Intervals</source>
   <translation>间期</translation>
  </message>
  <message>
   <source>Intervals against {name}</source>
   <translation>间期与 {name} 对比</translation>
  </message>
  <message>
   <source>Intervals as CSV</source>
   <translation>间期 CSV</translation>
  </message>
  <message>
   <source>Intervals between beats</source>
   <translation>心搏间期</translation>
  </message>
  <message>
   <source>Intervals for Kubios</source>
   <translation>供 Kubios 使用的间期</translation>
  </message>
  <message>
   <source>Intervals left out</source>
   <translation>剔除的间期数</translation>
  </message>
  <message>
   <source>Inverted</source>
   <translation>反相</translation>
  </message>
  <message>
   <source>Inverted XOR, 1 byte</source>
   <translation>异或取反，1 字节</translation>
  </message>
  <message>
   <source>Inverted sum, 1 byte</source>
   <translation>累加和取反，1 字节</translation>
  </message>
  <message>
   <source>Inverted sum, 2 bytes</source>
   <translation>累加和取反，2 字节</translation>
  </message>
  <message>
   <source>Irregular rhythm (%)</source>
   <translation>心律不规则 (%)</translation>
  </message>
  <message>
   <source>Irregular rhythm (share)</source>
   <translation>心律不规则（比例）</translation>
  </message>
  <message>
   <source>It also relies on the delay entered for the links, which can change with each connection.</source>
   <translation>它还依赖于为链路输入的延迟，而该延迟可能随每次连接而变化。</translation>
  </message>
  <message>
   <source>It belongs to another file.</source>
   <translation>它是另一文件的附属文件。</translation>
  </message>
  <message>
   <source>It did not converge, so the template is the highest segment with those most like it.</source>
   <translation>聚类未收敛，因此模板取自峰值最高的片段及与其最相似的片段。</translation>
  </message>
  <message>
   <source>It does not fit in memory, or its header is damaged.</source>
   <translation>内存不足以读取该文件，或文件头已损坏。</translation>
  </message>
  <message>
   <source>It ends before {name} does.</source>
   <translation>记录在“{name}”结束之前已结束。</translation>
  </message>
  <message>
   <source>It has a very long line. Each channel must be a column, each sample a row.</source>
   <translation>文件中有一行过长。须每列一个通道，每行一个采样点。</translation>
  </message>
  <message>
   <source>It has more cells than the header. Check the separator and the decimal mark.</source>
   <translation>单元格比表头多。请检查分隔符和小数点符号。</translation>
  </message>
  <message>
   <source>It has no column of intervals.</source>
   <translation>其中没有间期列。</translation>
  </message>
  <message>
   <source>It has no column of samples, only times, counts or text.</source>
   <translation>文件中没有采样数据列，只有时间、序号或文本。</translation>
  </message>
  <message>
   <source>It has no rows of numbers. Each channel must be a column, each sample a row.</source>
   <translation>文件中没有数字行。须每列一个通道，每行一个采样点。</translation>
  </message>
  <message>
   <source>It has no time column and states no sample rate.</source>
   <translation>文件没有时间列，也未注明采样率。</translation>
  </message>
  <message>
   <source>It has {count} channels; the limit is {limit}. Each channel must be a column, each sample a row.</source>
   <translation>文件有 {count} 个通道，上限为 {limit}。须每列一个通道，每行一个采样点。</translation>
  </message>
  <message>
   <source>It holds fewer samples than its header promises. Copy or export it again.</source>
   <translation>采样点数少于文件头所述。请重新复制或导出。</translation>
  </message>
  <message>
   <source>It holds no samples. Check that the recording or export finished.</source>
   <translation>文件中没有数据。请确认采集或导出已完成。</translation>
  </message>
  <message>
   <source>It holds no vector or matrix of numbers. Python objects are not loaded: save plain arrays instead.</source>
   <translation>其中没有数值向量或矩阵。Python 对象不会被加载：请改存为普通数组。</translation>
  </message>
  <message>
   <source>It holds notes.</source>
   <translation>它包含的是说明文字。</translation>
  </message>
  <message>
   <source>It holds only tables, objects or very wide arrays. In MATLAB, save plain vectors, or use writetable.</source>
   <translation>文件中只有表、对象或列数过多的数组。请在 MATLAB 中保存为普通向量，或使用 writetable。</translation>
  </message>
  <message>
   <source>It holds results, not a recording.</source>
   <translation>它包含的是结果，而非记录。</translation>
  </message>
  <message>
   <source>It holds {size}; the limit for this format is {limit}. Split the recording.</source>
   <translation>文件含 {size} 数据，此格式的上限为 {limit}。请拆分记录。</translation>
  </message>
  <message>
   <source>It is a table of labels or events.</source>
   <translation>它是标注表或事件表。</translation>
  </message>
  <message>
   <source>It is an HDF5 file, but neither a PulseBench session nor an OpenSignals recording.</source>
   <translation>这是 HDF5 文件，但既不是 PulseBench 记录，也不是 OpenSignals 记录。</translation>
  </message>
  <message>
   <source>It is damaged, or is not an AcqKnowledge file. Copy or export it again.</source>
   <translation>文件已损坏，或不是 AcqKnowledge 文件。请重新复制或导出。</translation>
  </message>
  <message>
   <source>It is damaged, or is not in the format {format} ({cause}). Copy or export it again.</source>
   <translation>文件已损坏，或不是 {format} 格式（{cause}）。请重新复制或导出。</translation>
  </message>
  <message>
   <source>It is damaged, protected by a password, or not a workbook. Save it as plain .xlsx or CSV.</source>
   <translation>文件已损坏、受密码保护或不是工作簿。请另存为普通的 .xlsx 或 CSV。</translation>
  </message>
  <message>
   <source>It is discontinuous, but not every record says when it begins.</source>
   <translation>文件不连续，但并非每个数据块都注明了起始时间。</translation>
  </message>
  <message>
   <source>It is empty. Check that the recording or export finished.</source>
   <translation>文件为空。请确认采集或导出已完成。</translation>
  </message>
  <message>
   <source>It is from a newer PulseBench. Update this one to use it.</source>
   <translation>它来自更新版本的 PulseBench。请更新后再使用。</translation>
  </message>
  <message>
   <source>It is named like an HDF5 file but is not one, or is damaged.</source>
   <translation>文件名像 HDF5 文件，但实际不是，或已损坏。</translation>
  </message>
  <message>
   <source>It is not a kind of file that PulseBench reads. These are: {known}.</source>
   <translation>PulseBench 无法读取此类文件。支持的格式：{known}。</translation>
  </message>
  <message>
   <source>It is too large to be a table of labels.</source>
   <translation>文件过大，不像是标注表。</translation>
  </message>
  <message>
   <source>It needs a longer stretch without gaps.</source>
   <translation>需要更长的无缺失片段。</translation>
  </message>
  <message>
   <source>It states two rates: "{line}" and "{other}".</source>
   <translation>其中给出了两个采样率：“{line}”和“{other}”。</translation>
  </message>
  <message>
   <source>It was read as BrainFlow's: packet numbers first, and the time and markers last.</source>
   <translation>已按 BrainFlow 格式读取：第一列是数据包编号，最后两列是时间和标记。</translation>
  </message>
  <message>
   <source>It was read as an Empatica file: its second line, {rate:g}, is the rate in Hz.</source>
   <translation>已按 Empatica 文件读取：第二行的 {rate:g} 是采样率（Hz）。</translation>
  </message>
  <message>
   <source>It was read with the study's import options.</source>
   <translation>已按研究的导入选项读取。</translation>
  </message>
  <message>
   <source>It would last {days:.4g} days; the limit is {limit:g}. Check its rate and time stamps, or split it.</source>
   <translation>时长将达 {days:.4g} 天，上限为 {limit:g} 天。请检查采样率和时间戳，或拆分文件。</translation>
  </message>
  <message>
   <source>Iterations</source>
   <translation>迭代次数</translation>
  </message>
  <message>
   <source>Its blocks of samples overlap in time. Split the file where the recording restarts.</source>
   <translation>各数据块在时间上重叠。请在重新开始采集处拆分文件。</translation>
  </message>
  <message>
   <source>Its channels have different rates, so one rate cannot be given. Leave out --rate.</source>
   <translation>各通道的采样率不同，不能统一指定。请去掉 --rate。</translation>
  </message>
  <message>
   <source>Its header promises {stated:,} records but it holds {found:,}.</source>
   <translation>文件头称有 {stated:,} 个数据块，实际只有 {found:,} 个。</translation>
  </message>
  <message>
   <source>Its name does not fit {pattern}.</source>
   <translation>其文件名不符合 {pattern}。</translation>
  </message>
  <message>
   <source>Its name says {format}, but it is something else, or is damaged.</source>
   <translation>文件名表明它是 {format}，但实际不是，或已损坏。</translation>
  </message>
  <message>
   <source>Its sample rate would be {rate:g} Hz; rates above 0 and up to {limit:.0f} Hz can be read. Check its header and the unit of its time stamps.</source>
   <translation>采样率将为 {rate:g} Hz，而可读取的范围是大于 0 且不超过 {limit:.0f} Hz。请检查文件头和时间戳的单位。</translation>
  </message>
  <message>
   <source>Its segments have different channels. Split the file where they change.</source>
   <translation>各段的通道不同。请在通道变化处拆分文件。</translation>
  </message>
  <message>
   <source>Its segments have different sample rates. Split the file where the rate changes.</source>
   <translation>各段的采样率不同。请在采样率变化处拆分文件。</translation>
  </message>
  <message>
   <source>Its time stamps are too few, or too coarse, to give a sample rate.</source>
   <translation>时间戳太少或精度太低，无法得出采样率。</translation>
  </message>
  <message>
   <source>Its time stamps do not increase, so they give no sample rate.</source>
   <translation>时间戳不递增，无法得出采样率。</translation>
  </message>
  <message>
   <source>Its time stamps jump so far that {missing:,.0f} samples would be missing beside the {present:,} present. Correct the stamps, or split the file at the jump.</source>
   <translation>时间戳跳变过大：现有 {present:,} 个采样点，却将缺失 {missing:,.0f} 个。请更正时间戳，或在跳变处拆分文件。</translation>
  </message>
  <message>
   <source>Its times are sample numbers. Convert them to seconds from the session's start.</source>
   <translation>表中的时间是采样点序号。请换算为距记录开始的秒数。</translation>
  </message>
  <message>
   <source>J after R (ms)</source>
   <translation>J 滞后于 R (ms)</translation>
  </message>
  <message>
   <source>J and R</source>
   <translation>J 点与 R 峰</translation>
  </message>
  <message>
   <source>J is the BCG's largest wave, which is not always the anatomical J.</source>
   <translation>J 取 BCG 的最大波，不一定是生理上的 J 波。</translation>
  </message>
  <message>
   <source>J point</source>
   <translation>J 点</translation>
  </message>
  <message>
   <source>J points</source>
   <translation>J 点</translation>
  </message>
  <message>
   <source>JJ</source>
   <translation>JJ</translation>
  </message>
  <message>
   <source>Japanese</source>
   <translation>日文</translation>
  </message>
  <message>
   <source>Judging the signals…</source>
   <translation>正在评估信号…</translation>
  </message>
  <message>
   <source>Keep</source>
   <translation>保留</translation>
  </message>
  <message>
   <source>Keep a frame within {limit} bytes.</source>
   <translation>每帧请勿超过 {limit} 字节。</translation>
  </message>
  <message>
   <source>Keep ectopic beats and abnormal intervals</source>
   <translation>保留异位搏动和异常间期</translation>
  </message>
  <message>
   <source>Keep its measurements</source>
   <translation>保留其测量值</translation>
  </message>
  <message>
   <source>Keep to {most} columns.</source>
   <translation>请不要超过 {most} 列。</translation>
  </message>
  <message>
   <source>Kept with the session</source>
   <translation>随记录保存</translation>
  </message>
  <message>
   <source>Kept. The table is under Measure in the side panel.</source>
   <translation>已保留。测量表在侧栏的“测量”中。</translation>
  </message>
  <message>
   <source>Keys</source>
   <translation>按键</translation>
  </message>
  <message>
   <source>Keys and mouse</source>
   <translation>键盘与鼠标</translation>
  </message>
  <message>
   <source>Kind</source>
   <translation>类别</translation>
  </message>
  <message>
   <source>Kind of this beat: {kind}. X changes it; Delete removes the beat.</source>
   <translation>此心搏的类别：{kind}。X 更改类别，Delete 删除心搏。</translation>
  </message>
  <message>
   <source>Kinds of beat</source>
   <translation>心搏类型</translation>
  </message>
  <message>
   <source>Known names, addresses and dates were removed from markers. Check the rest of their text.</source>
   <translation>已从事件标记中删除已知的姓名、地址和日期。请检查其余文字。</translation>
  </message>
  <message>
   <source>Korean</source>
   <translation>韩文</translation>
  </message>
  <message>
   <source>Kurtosis</source>
   <translation>峭度</translation>
  </message>
  <message>
   <source>Kurtosis limit, ear and other sites</source>
   <translation>峭度阈值，耳后及其他部位</translation>
  </message>
  <message>
   <source>Kurtosis limit, finger</source>
   <translation>峭度阈值，指部</translation>
  </message>
  <message>
   <source>LF</source>
   <translation>LF</translation>
  </message>
  <message>
   <source>LF (ms²)</source>
   <translation>LF (ms²)</translation>
  </message>
  <message>
   <source>LF (n.u.)</source>
   <translation>LF（归一化单位）</translation>
  </message>
  <message>
   <source>LF band (Hz)</source>
   <translation>LF 频段 (Hz)</translation>
  </message>
  <message>
   <source>LF/HF</source>
   <translation>LF/HF</translation>
  </message>
  <message>
   <source>LabVIEW rounded the sample interval to {delta:g} s, which gives {rate:.6g} Hz. If you know the true rate, give it (--rate HZ).</source>
   <translation>LabVIEW 将采样间隔舍入为 {delta:g} s，对应 {rate:.6g} Hz。若知道真实采样率，请指定（--rate HZ）。</translation>
  </message>
  <message>
   <source>Label</source>
   <translation>标注</translation>
  </message>
  <message>
   <source>Label good and bad spans on this channel to see the features of each, as in the paper.</source>
   <translation>在此通道上标注好、差片段后，即可像论文那样分别查看其特征。</translation>
  </message>
  <message>
   <source>Label one channel alone</source>
   <translation>只标注一个通道</translation>
  </message>
  <message>
   <source>Label with the current pen</source>
   <translation>用当前画笔标注</translation>
  </message>
  <message>
   <source>Labelled</source>
   <translation>已标注</translation>
  </message>
  <message>
   <source>Labelled bad (s)</source>
   <translation>标注为差 (s)</translation>
  </message>
  <message>
   <source>Labelled good (s)</source>
   <translation>标注为好 (s)</translation>
  </message>
  <message>
   <source>Labelled time</source>
   <translation>已标注时长</translation>
  </message>
  <message>
   <source>Labels</source>
   <translation>标注</translation>
  </message>
  <message>
   <source>Labels added to {path}: {count}</source>
   <translation>已向 {path} 添加 {count} 条标注</translation>
  </message>
  <message>
   <source>Labels and beat edits apply to the reference only.</source>
   <translation>标注和心搏修改只作用于参考。</translation>
  </message>
  <message>
   <source>Labels and beat edits are included, so these are not the figures of the method alone.</source>
   <translation>结果已计入标注和心搏修改，因此不代表方法本身的性能。</translation>
  </message>
  <message>
   <source>Labels as CSV</source>
   <translation>标注 CSV</translation>
  </message>
  <message>
   <source>Labels by</source>
   <translation>标注者</translation>
  </message>
  <message>
   <source>Labels of</source>
   <translation>标注者</translation>
  </message>
  <message>
   <source>Labels or
edits applied</source>
   <translation>已计入
标注或修改</translation>
  </message>
  <message>
   <source>Labels: {count}</source>
   <translation>标注：{count}</translation>
  </message>
  <message>
   <source>Lag (s)</source>
   <translation>滞后 (s)</translation>
  </message>
  <message>
   <source>Lag removed (ms)</source>
   <translation>扣除的时滞 (ms)</translation>
  </message>
  <message>
   <source>Landmarks</source>
   <translation>特征点</translation>
  </message>
  <message>
   <source>Landmarks of each pulse</source>
   <translation>各脉搏的特征点</translation>
  </message>
  <message>
   <source>Lanes</source>
   <translation>轨道</translation>
  </message>
  <message>
   <source>Language / 语言…</source>
   <translation>Language / 语言…</translation>
  </message>
  <message>
   <source>Largest departure from the usual delay (s)</source>
   <translation>与通常延迟的最大偏差 (s)</translation>
  </message>
  <message>
   <source>Later</source>
   <translation>向后移</translation>
  </message>
  <message>
   <source>Learning time (s)</source>
   <translation>学习时长 (s)</translation>
  </message>
  <message>
   <source>Least certain first</source>
   <translation>最不确定的优先</translation>
  </message>
  <message>
   <source>Least certainty (× noise)</source>
   <translation>最低确定度（× 噪声）</translation>
  </message>
  <message>
   <source>Least confidence in a beat</source>
   <translation>心搏的最低置信度</translation>
  </message>
  <message>
   <source>Least correlation</source>
   <translation>最低相关系数</translation>
  </message>
  <message>
   <source>Least distance of peaks (s)</source>
   <translation>最小峰间距 (s)</translation>
  </message>
  <message>
   <source>Least likeness (× usual)</source>
   <translation>最低相似度（× 常值）</translation>
  </message>
  <message>
   <source>Least share of the power at the rate, beyond chance</source>
   <translation>该频率处功率超出偶然水平的最小占比</translation>
  </message>
  <message>
   <source>Leave out names, notes, device addresses and dates</source>
   <translation>不含姓名、备注、设备地址和日期</translation>
  </message>
  <message>
   <source>Left out, as they could not be analysed: {names}.</source>
   <translation>因无法分析而未计入：{names}。</translation>
  </message>
  <message>
   <source>Left out, with no value from both: {names}.</source>
   <translation>因二者未同时有数值而未计入：{names}。</translation>
  </message>
  <message>
   <source>Left out: bad caught (%)</source>
   <translation>留一法：差段检出率 (%)</translation>
  </message>
  <message>
   <source>Left out: balanced accuracy (%)</source>
   <translation>留一法：平衡准确率 (%)</translation>
  </message>
  <message>
   <source>Left out: each session scored with thresholds fitted to the others. The profile's are fitted to all.</source>
   <translation>留一法：每份记录用其余记录拟合的阈值评分。参数文件中的阈值则由全部记录拟合。</translation>
  </message>
  <message>
   <source>Left out: good kept (%)</source>
   <translation>留一法：好段保留率 (%)</translation>
  </message>
  <message>
   <source>Left out: {time} of suggestions accepted in bulk, unseen.</source>
   <translation>已排除：未经查看、批量采纳的建议 {time}。</translation>
  </message>
  <message>
   <source>Left out: {time} that only one of the two labelled.</source>
   <translation>已排除：只有一方标注的 {time}。</translation>
  </message>
  <message>
   <source>Length</source>
   <translation>时长</translation>
  </message>
  <message>
   <source>Length (s)</source>
   <translation>时长 (s)</translation>
  </message>
  <message>
   <source>Length kept by aggregation (share)</source>
   <translation>聚合后保留的长度（比例）</translation>
  </message>
  <message>
   <source>Length of an epoch</source>
   <translation>每段时长</translation>
  </message>
  <message>
   <source>Length of the picture</source>
   <translation>画面时长</translation>
  </message>
  <message>
   <source>Licences and notices: {path}</source>
   <translation>许可证与声明：{path}</translation>
  </message>
  <message>
   <source>Lie still on your back and breathe normally.</source>
   <translation>请仰卧不动，正常呼吸。</translation>
  </message>
  <message>
   <source>Line ending</source>
   <translation>行结束符</translation>
  </message>
  <message>
   <source>Line pattern</source>
   <translation>行模板</translation>
  </message>
  <message>
   <source>Lines such as {pattern}</source>
   <translation>文本行，形如 {pattern}</translation>
  </message>
  <message>
   <source>Listen</source>
   <translation>监听</translation>
  </message>
  <message>
   <source>Listening…</source>
   <translation>正在监听…</translation>
  </message>
  <message>
   <source>Lists of steps, markers, gaps and labels</source>
   <translation>步骤、事件标记、缺失段和标注列表</translation>
  </message>
  <message>
   <source>Live analysis stopped, and will restart. Recording is unaffected.</source>
   <translation>实时分析已停止，即将重新启动。采集不受影响。</translation>
  </message>
  <message>
   <source>Loading the methods…</source>
   <translation>正在加载分析方法…</translation>
  </message>
  <message>
   <source>Log: {path}</source>
   <translation>日志：{path}</translation>
  </message>
  <message>
   <source>Longest delay (s)</source>
   <translation>最大延迟 (s)</translation>
  </message>
  <message>
   <source>Longest delay between sites (s)</source>
   <translation>部位间最大延迟 (s)</translation>
  </message>
  <message>
   <source>Longest interpolation (s)</source>
   <translation>最长插值 (s)</translation>
  </message>
  <message>
   <source>Longest lag removed (s)</source>
   <translation>可扣除的最大时滞 (s)</translation>
  </message>
  <message>
   <source>Longest regular interval (× mean)</source>
   <translation>最长规则间期（× 均值）</translation>
  </message>
  <message>
   <source>Looking for Bluetooth devices…</source>
   <translation>正在查找蓝牙设备…</translation>
  </message>
  <message>
   <source>Looking for serial ports…</source>
   <translation>正在查找串口…</translation>
  </message>
  <message>
   <source>Loses nothing. Opens in PulseBench, h5py and MATLAB.</source>
   <translation>无任何损失。可用 PulseBench、h5py 和 MATLAB 打开。</translation>
  </message>
  <message>
   <source>Low byte first</source>
   <translation>低字节在前</translation>
  </message>
  <message>
   <source>Low-pass edge (Hz)</source>
   <translation>低通截止频率 (Hz)</translation>
  </message>
  <message>
   <source>Lower band edge (Hz)</source>
   <translation>通带下限 (Hz)</translation>
  </message>
  <message>
   <source>Lower cut-off</source>
   <translation>下截止频率</translation>
  </message>
  <message>
   <source>Lower limit
bpm</source>
   <translation>一致性下限
bpm</translation>
  </message>
  <message>
   <source>Lower limit ({unit})</source>
   <translation>一致性下限 ({unit})</translation>
  </message>
  <message>
   <source>Lying still</source>
   <translation>静卧</translation>
  </message>
  <message>
   <source>Mainly lost to</source>
   <translation>不可用的主因</translation>
  </message>
  <message>
   <source>Mains notch</source>
   <translation>工频陷波</translation>
  </message>
  <message>
   <source>Make conditions from markers…</source>
   <translation>由标记生成条件…</translation>
  </message>
  <message>
   <source>Make the firmware open each frame with two fixed bytes.</source>
   <translation>请让固件以两个固定字节作为每帧的开头。</translation>
  </message>
  <message>
   <source>Manual</source>
   <translation>使用手册</translation>
  </message>
  <message>
   <source>Marker</source>
   <translation>标记</translation>
  </message>
  <message>
   <source>Marker text</source>
   <translation>标记内容</translation>
  </message>
  <message>
   <source>Markers</source>
   <translation>事件标记</translation>
  </message>
  <message>
   <source>Markers: {count}</source>
   <translation>事件标记：{count}</translation>
  </message>
  <message>
   <source>Max</source>
   <translation>最大</translation>
  </message>
  <message>
   <source>Mean</source>
   <translation>均值</translation>
  </message>
  <message>
   <source>Mean absolute error ({unit})</source>
   <translation>平均绝对误差 ({unit})</translation>
  </message>
  <message>
   <source>Mean error (bpm)</source>
   <translation>平均误差 (bpm)</translation>
  </message>
  <message>
   <source>Mean of both ({unit})</source>
   <translation>两者均值 ({unit})</translation>
  </message>
  <message>
   <source>Mean rate (bpm)</source>
   <translation>平均心率 (bpm)</translation>
  </message>
  <message>
   <source>Mean ± SD</source>
   <translation>均值 ± 标准差</translation>
  </message>
  <message>
   <source>Mean ± SD of {count} windows</source>
   <translation>{count} 个窗口的均值 ± 标准差</translation>
  </message>
  <message>
   <source>Means</source>
   <translation>均值</translation>
  </message>
  <message>
   <source>Measure</source>
   <translation>测量</translation>
  </message>
  <message>
   <source>Measure the selection</source>
   <translation>测量选区</translation>
  </message>
  <message>
   <source>Measured {ms:+.1f} ms; entered for {names}.</source>
   <translation>测得 {ms:+.1f} ms；已填入 {names}。</translation>
  </message>
  <message>
   <source>Measures over time as CSV</source>
   <translation>随时间变化的指标（CSV）</translation>
  </message>
  <message>
   <source>Measuring…</source>
   <translation>正在测量…</translation>
  </message>
  <message>
   <source>Medians</source>
   <translation>中位数</translation>
  </message>
  <message>
   <source>Merge labels from a copy…</source>
   <translation>合并副本中的标注…</translation>
  </message>
  <message>
   <source>Method</source>
   <translation>方法</translation>
  </message>
  <message>
   <source>Method and parameters</source>
   <translation>方法与参数</translation>
  </message>
  <message>
   <source>Microchip or BerryMed</source>
   <translation>Microchip 或 BerryMed</translation>
  </message>
  <message>
   <source>Min</source>
   <translation>最小</translation>
  </message>
  <message>
   <source>Missed</source>
   <translation>漏检</translation>
  </message>
  <message>
   <source>Missed, FN</source>
   <translation>漏检 FN</translation>
  </message>
  <message>
   <source>Missing</source>
   <translation>缺失</translation>
  </message>
  <message>
   <source>Missing (s)</source>
   <translation>缺失 (s)</translation>
  </message>
  <message>
   <source>Module</source>
   <translation>模块</translation>
  </message>
  <message>
   <source>Month first</source>
   <translation>月在前</translation>
  </message>
  <message>
   <source>More than 1 needs a line pattern.</source>
   <translation>大于 1 时需要行模板。</translation>
  </message>
  <message>
   <source>Morphology method</source>
   <translation>形态学方法</translation>
  </message>
  <message>
   <source>Morphology method uses the simplified form</source>
   <translation>形态学方法使用简化算法</translation>
  </message>
  <message>
   <source>Morphology method uses the triangle</source>
   <translation>形态学方法使用三角结构元素</translation>
  </message>
  <message>
   <source>Morphology variants</source>
   <translation>形态学变体</translation>
  </message>
  <message>
   <source>Motion</source>
   <translation>运动</translation>
  </message>
  <message>
   <source>Motion cancellation</source>
   <translation>运动伪迹消除</translation>
  </message>
  <message>
   <source>Motion cancellation (paper)</source>
   <translation>运动伪迹消除（论文）</translation>
  </message>
  <message>
   <source>Mouse, in review</source>
   <translation>鼠标（回看时）</translation>
  </message>
  <message>
   <source>Move down</source>
   <translation>下移</translation>
  </message>
  <message>
   <source>Move its end earlier</source>
   <translation>终点前移</translation>
  </message>
  <message>
   <source>Move its end later</source>
   <translation>终点后移</translation>
  </message>
  <message>
   <source>Move its start earlier</source>
   <translation>起点前移</translation>
  </message>
  <message>
   <source>Move its start later</source>
   <translation>起点后移</translation>
  </message>
  <message>
   <source>Move or resize a label</source>
   <translation>移动标注或调整其长度</translation>
  </message>
  <message>
   <source>Move the hand with the sensor. Keep your head still.</source>
   <translation>请活动戴传感器的手，头部保持不动。</translation>
  </message>
  <message>
   <source>Move the sensor hand back and forth in a steady rhythm.</source>
   <translation>请有节奏地前后移动戴传感器的手。</translation>
  </message>
  <message>
   <source>Move the sensor hand sideways in a steady rhythm.</source>
   <translation>请有节奏地左右移动戴传感器的手。</translation>
  </message>
  <message>
   <source>Move the sensor hand slowly. Keep the clip hand still.</source>
   <translation>请缓慢移动戴传感器的手，戴指夹的手保持不动。</translation>
  </message>
  <message>
   <source>Move the sensor hand up and down in a steady rhythm.</source>
   <translation>请有节奏地上下移动戴传感器的手。</translation>
  </message>
  <message>
   <source>Move up</source>
   <translation>上移</translation>
  </message>
  <message>
   <source>Moved by under half a sample onto the format's grid: {names}.</source>
   <translation>为对齐此格式的时间网格，以下通道移动了不到半个采样间隔：{names}。</translation>
  </message>
  <message>
   <source>Moving average (points)</source>
   <translation>滑动平均（点数）</translation>
  </message>
  <message>
   <source>Moving the recording…</source>
   <translation>正在转移记录…</translation>
  </message>
  <message>
   <source>My rig</source>
   <translation>我的设备配置</translation>
  </message>
  <message>
   <source>NI DAQ (USB-6008)</source>
   <translation>NI 采集卡 (USB-6008)</translation>
  </message>
  <message>
   <source>NI-DAQmx</source>
   <translation>NI-DAQmx</translation>
  </message>
  <message>
   <source>NI-DAQmx does not exist for this system. Record from the DAQ on Windows.</source>
   <translation>NI-DAQmx 不支持本系统。请在 Windows 上使用采集卡。</translation>
  </message>
  <message>
   <source>Name</source>
   <translation>名称</translation>
  </message>
  <message>
   <source>Name an analogue input, such as ai0.</source>
   <translation>请填写模拟输入端，如 ai0。</translation>
  </message>
  <message>
   <source>Name it as a condition…</source>
   <translation>将其命名为条件…</translation>
  </message>
  <message>
   <source>Name of the condition</source>
   <translation>条件名称</translation>
  </message>
  <message>
   <source>Name the series, one of: {known}.</source>
   <translation>请指定序列，可选：{known}。</translation>
  </message>
  <message>
   <source>Named subjects</source>
   <translation>已注明的受试者</translation>
  </message>
  <message>
   <source>Needs {needed} of the {free} free.</source>
   <translation>需要 {needed}，可用空间 {free}。</translation>
  </message>
  <message>
   <source>Needs {needed}, but only {free} is free. Choose another folder.</source>
   <translation>需要 {needed}，但仅剩 {free}。请另选文件夹。</translation>
  </message>
  <message>
   <source>Negated sum, 1 byte</source>
   <translation>累加和取负，1 字节</translation>
  </message>
  <message>
   <source>Negated sum, 2 bytes</source>
   <translation>累加和取负，2 字节</translation>
  </message>
  <message>
   <source>New conditions: {count}.</source>
   <translation>新增条件：{count} 个。</translation>
  </message>
  <message>
   <source>New protocol…</source>
   <translation>新建方案…</translation>
  </message>
  <message>
   <source>New rater…</source>
   <translation>新建标注者…</translation>
  </message>
  <message>
   <source>New recording</source>
   <translation>新建采集</translation>
  </message>
  <message>
   <source>Next disagreement</source>
   <translation>下一处分歧</translation>
  </message>
  <message>
   <source>Next doubtful stretch</source>
   <translation>下一个可疑片段</translation>
  </message>
  <message>
   <source>Next interval (ms)</source>
   <translation>下一间期 (ms)</translation>
  </message>
  <message>
   <source>Next reason</source>
   <translation>下一个原因</translation>
  </message>
  <message>
   <source>Next row of the list</source>
   <translation>列表的下一行</translation>
  </message>
  <message>
   <source>Next session in the folder</source>
   <translation>文件夹中的下一份记录</translation>
  </message>
  <message>
   <source>Next step</source>
   <translation>下一步</translation>
  </message>
  <message>
   <source>Next subject</source>
   <translation>下一位受试者</translation>
  </message>
  <message>
   <source>Next suspect</source>
   <translation>下一可疑处</translation>
  </message>
  <message>
   <source>Next tab of the side panel</source>
   <translation>侧栏的下一个选项卡</translation>
  </message>
  <message>
   <source>No NI DAQ is attached. Plug it in, straight into the computer, and wait for its light to blink.</source>
   <translation>未连接 NI 采集卡。请将其直接插到电脑上，等待指示灯闪烁。</translation>
  </message>
  <message>
   <source>No channel ({names}) has a role to analyse. Give one with --role NAME=ROLE, from: {roles}.</source>
   <translation>各通道（{names}）都没有可分析的信号类型。请用 --role NAME=ROLE 指定，可选：{roles}。</translation>
  </message>
  <message>
   <source>No channel has a role that gives beats. Set one under File, Channel roles and delays.</source>
   <translation>没有哪个通道的类型能给出心搏。请在“文件”菜单的“通道类型与延迟”中设置。</translation>
  </message>
  <message>
   <source>No channel has a role whose quality can be judged.</source>
   <translation>各通道的信号类型都无法评估质量。</translation>
  </message>
  <message>
   <source>No channel on screen has beats. Choose a channel with Up or Down.</source>
   <translation>屏幕上的通道都没有心搏。请用 Up 或 Down 选择通道。</translation>
  </message>
  <message>
   <source>No chosen channel has a role that gives beats. Set the roles, or choose other channels.</source>
   <translation>所选通道的信号类型都无法检测心搏。请设置信号类型，或另选通道。</translation>
  </message>
  <message>
   <source>No condition lies in this range. Choose the whole session.</source>
   <translation>此范围内没有条件。请选择整个记录。</translation>
  </message>
  <message>
   <source>No data from: {devices}.</source>
   <translation>以下设备没有数据：{devices}。</translation>
  </message>
  <message>
   <source>No data is arriving: the device stopped sending. Check its battery, cable and distance.</source>
   <translation>没有数据到达：设备已停止发送。请检查其电池、线缆和距离。</translation>
  </message>
  <message>
   <source>No device is advertising. Switch the sensors on, and disconnect them from any phone or other program.</source>
   <translation>没有正在广播的设备。请打开传感器，并断开它们与手机或其他程序的连接。</translation>
  </message>
  <message>
   <source>No doubtful stretch is left unlabelled.</source>
   <translation>可疑片段均已标注。</translation>
  </message>
  <message>
   <source>No header was found. Lines above the numbers were skipped: {count}.</source>
   <translation>未找到表头。已跳过数据上方的 {count} 行。</translation>
  </message>
  <message>
   <source>No label covers a whole window. Label the sessions first, or choose shorter windows.</source>
   <translation>没有能覆盖完整窗口的标注。请先标注记录，或缩短窗长。</translation>
  </message>
  <message>
   <source>No name says what its channel measures. Set the roles for analysis (--role NAME=ROLE).</source>
   <translation>无法从名称判断各通道的信号类型。请设置后再分析（--role NAME=ROLE）。</translation>
  </message>
  <message>
   <source>No reason</source>
   <translation>不注明原因</translation>
  </message>
  <message>
   <source>No recording has conditions yet. Press Set conditions to take them from the files' names, from markers or from fixed times. Or open a recording and name a selection.</source>
   <translation>尚无记录带有条件。点击“设置条件”，可由文件名、事件标记或固定时间生成；也可打开记录并为选区命名。</translation>
  </message>
  <message>
   <source>No recording has markers.</source>
   <translation>没有记录带有事件标记。</translation>
  </message>
  <message>
   <source>No recording is changed. Where one has its own condition of the same name, that stands.</source>
   <translation>不会更改任何记录。若记录自身已有同名条件，则以其为准。</translation>
  </message>
  <message>
   <source>No sensor has enough usable intervals for HRV.</source>
   <translation>没有传感器的可用间期足以计算 HRV。</translation>
  </message>
  <message>
   <source>No subject has both conditions. If subjects are in the files' names, set that pattern.</source>
   <translation>没有受试者同时具有两个条件。若文件名中含有受试者，请设置相应的命名格式。</translation>
  </message>
  <message>
   <source>No tap or flash stands out on {name}. Select a second or two with one event in the middle.</source>
   <translation>{name} 上没有明显的敲击或闪光。请选取一两秒，使单个事件位于中间。</translation>
  </message>
  <message>
   <source>No unit</source>
   <translation>无量纲</translation>
  </message>
  <message>
   <source>No value in {name}: {names}.</source>
   <translation>在“{name}”中没有数值：{names}。</translation>
  </message>
  <message>
   <source>Nobody has labelled this channel, so there is no accuracy against a rater.</source>
   <translation>该通道尚无人标注，因此无法计算相对于标注者的准确率。</translation>
  </message>
  <message>
   <source>Noise</source>
   <translation>噪声</translation>
  </message>
  <message>
   <source>Noise levels</source>
   <translation>噪声水平</translation>
  </message>
  <message>
   <source>Noise over {share:g} % of the time</source>
   <translation>噪声占 {share:g} % 的时间</translation>
  </message>
  <message>
   <source>Noisy waveforms</source>
   <translation>加噪波形</translation>
  </message>
  <message>
   <source>None</source>
   <translation>无</translation>
  </message>
  <message>
   <source>None yet. They can come from the files' names, from markers or from fixed times.</source>
   <translation>尚无条件。可由文件名、事件标记或固定时间生成。</translation>
  </message>
  <message>
   <source>None yet. Try the demo, or drop a file here.</source>
   <translation>暂无记录。可试用演示，或将文件拖到此处。</translation>
  </message>
  <message>
   <source>Nonlinear</source>
   <translation>非线性</translation>
  </message>
  <message>
   <source>Nordic UART</source>
   <translation>Nordic UART</translation>
  </message>
  <message>
   <source>Normal interval: deviation (share)</source>
   <translation>正常间期的允许偏差（比例）</translation>
  </message>
  <message>
   <source>Normal intervals in ms, from one source: the ECG if it is ticked, else the pulse.</source>
   <translation>单一来源的正常间期（ms）：勾选了心电则用心电，否则用脉搏。</translation>
  </message>
  <message>
   <source>Not analysed: {names}. The Problem column says why.</source>
   <translation>未分析：{names}。原因见“问题”列。</translation>
  </message>
  <message>
   <source>Not recording yet.</source>
   <translation>尚未开始采集。</translation>
  </message>
  <message>
   <source>Notch</source>
   <translation>重搏切迹</translation>
  </message>
  <message>
   <source>Note</source>
   <translation>备注</translation>
  </message>
  <message>
   <source>Note: {text}</source>
   <translation>备注：{text}</translation>
  </message>
  <message>
   <source>Notes</source>
   <translation>备注</translation>
  </message>
  <message>
   <source>Notes: {notes}</source>
   <translation>备注：{notes}</translation>
  </message>
  <message>
   <source>Nothing here is labelled good. Label the session first, or export all of it.</source>
   <translation>此范围内没有标注为好的部分。请先标注记录，或全部导出。</translation>
  </message>
  <message>
   <source>Nothing is labelled good. If only bad spans were marked, set Unlabelled to “taken as good”.</source>
   <translation>没有标注为好的部分。若只标注了差段，请将“未标注部分”设为“视为好”。</translation>
  </message>
  <message>
   <source>Nothing of {names} is labelled good, so it is one long gap.</source>
   <translation>{names} 没有标注为好的部分，因此整段均为缺失。</translation>
  </message>
  <message>
   <source>Nothing to show here</source>
   <translation>没有可显示的内容</translation>
  </message>
  <message>
   <source>Number the subjects, raters and sessions instead of naming them</source>
   <translation>用编号代替受试者、标注者和记录的名称</translation>
  </message>
  <message>
   <source>Numbers are saved as CSV. End the name in .csv.</source>
   <translation>数据保存为 CSV。文件名请以 .csv 结尾。</translation>
  </message>
  <message>
   <source>Numbers that come only now and then are not recorded, as in {line!r}.</source>
   <translation>偶尔才出现的数字不予记录，例如 {line!r}。</translation>
  </message>
  <message>
   <source>Numbers…</source>
   <translation>数据…</translation>
  </message>
  <message>
   <source>OK</source>
   <translation>确定</translation>
  </message>
  <message>
   <source>Of a long range, at most {count} minutes spread evenly through it are taken.</source>
   <translation>范围较长时，最多取其中均匀分布的 {count} 分钟。</translation>
  </message>
  <message>
   <source>Of the stored value. Empty: the device's own.</source>
   <translation>存储值的单位。留空则使用设备自身的单位。</translation>
  </message>
  <message>
   <source>Offset</source>
   <translation>偏移量</translation>
  </message>
  <message>
   <source>On: A B A B. Off: A A B B.</source>
   <translation>开：A B A B。关：A A B B。</translation>
  </message>
  <message>
   <source>One channel</source>
   <translation>单个通道</translation>
  </message>
  <message>
   <source>One screen back</source>
   <translation>上一屏</translation>
  </message>
  <message>
   <source>One screen on</source>
   <translation>下一屏</translation>
  </message>
  <message>
   <source>One time stamp gives no sample rate.</source>
   <translation>仅凭一个时间戳无法得出采样率。</translation>
  </message>
  <message>
   <source>Only a simulated DAQ is listed: {attached}. Plug in the real one, or name this one in the rig.</source>
   <translation>只列出了模拟的采集卡：{attached}。请插入真实的采集卡，或在设备配置中指定这一台。</translation>
  </message>
  <message>
   <source>Only if it is not listed</source>
   <translation>仅当列表中没有时填写</translation>
  </message>
  <message>
   <source>Only if it waits for one: 01 FF, or text:START\n</source>
   <translation>仅当它等待命令时填写：01 FF 或 text:START\n</translation>
  </message>
  <message>
   <source>Only the first {count:,} events became markers.</source>
   <translation>只有前 {count:,} 个事件转为了事件标记。</translation>
  </message>
  <message>
   <source>Only the part of each condition that lies in the chosen range counts.</source>
   <translation>每个条件只计入位于所选范围内的部分。</translation>
  </message>
  <message>
   <source>Only what is labelled good; the rest becomes gaps</source>
   <translation>仅导出标注为好的部分，其余记为缺失段</translation>
  </message>
  <message>
   <source>Onset</source>
   <translation>起点</translation>
  </message>
  <message>
   <source>Open</source>
   <translation>打开</translation>
  </message>
  <message>
   <source>Open recording</source>
   <translation>打开记录</translation>
  </message>
  <message>
   <source>Opening {name}…</source>
   <translation>正在打开 {name}…</translation>
  </message>
  <message>
   <source>Open…</source>
   <translation>打开…</translation>
  </message>
  <message>
   <source>Operator</source>
   <translation>操作员</translation>
  </message>
  <message>
   <source>Or paste bytes here as hex (A5 5A 00 …), or lines for a text layout.</source>
   <translation>也可在此粘贴十六进制字节（A5 5A 00 …）；文本格式则粘贴文本行。</translation>
  </message>
  <message>
   <source>Origin</source>
   <translation>来源</translation>
  </message>
  <message>
   <source>Other</source>
   <translation>其他</translation>
  </message>
  <message>
   <source>Other files passed over</source>
   <translation>已跳过的其他文件</translation>
  </message>
  <message>
   <source>Other, by its UUIDs</source>
   <translation>其他（按 UUID）</translation>
  </message>
  <message>
   <source>Outcome</source>
   <translation>结果</translation>
  </message>
  <message>
   <source>Over time</source>
   <translation>随时间变化</translation>
  </message>
  <message>
   <source>PDF drawing (*.pdf)</source>
   <translation>PDF 矢量图 (*.pdf)</translation>
  </message>
  <message>
   <source>PNG picture (*.png)</source>
   <translation>PNG 图片 (*.png)</translation>
  </message>
  <message>
   <source>Packet</source>
   <translation>数据包</translation>
  </message>
  <message>
   <source>Packet inspector</source>
   <translation>数据包查看器</translation>
  </message>
  <message>
   <source>Page {page} of {count}</source>
   <translation>第 {page} 页，共 {count} 页</translation>
  </message>
  <message>
   <source>Pair</source>
   <translation>配对</translation>
  </message>
  <message>
   <source>Pair at once. Otherwise it pairs only if the device insists.</source>
   <translation>立即配对。否则仅在设备要求时配对。</translation>
  </message>
  <message>
   <source>Pairing failed. Remove the device in the system's Bluetooth settings, and pair it there again.</source>
   <translation>配对失败。请在系统的蓝牙设置中删除该设备，再在那里重新配对。</translation>
  </message>
  <message>
   <source>Pairing. Accept if the system asks.</source>
   <translation>正在配对。如系统询问，请接受。</translation>
  </message>
  <message>
   <source>Pairs</source>
   <translation>配对数</translation>
  </message>
  <message>
   <source>Pairs within {limit:g} bpm (%)</source>
   <translation>相差 {limit:g} bpm 以内的配对 (%)</translation>
  </message>
  <message>
   <source>Pan</source>
   <translation>平移</translation>
  </message>
  <message>
   <source>Panels</source>
   <translation>面板</translation>
  </message>
  <message>
   <source>Panels that do not apply</source>
   <translation>不适用的面板</translation>
  </message>
  <message>
   <source>Paper method</source>
   <translation>论文方法</translation>
  </message>
  <message>
   <source>Parameters</source>
   <translation>参数</translation>
  </message>
  <message>
   <source>Parameters (changed)</source>
   <translation>参数（已修改）</translation>
  </message>
  <message>
   <source>Parameters are named as in a profile, for both methods, as some panels show both. * marks a changed value.</source>
   <translation>参数名与参数文件中一致。部分面板同时显示两种方法，故两者的参数均列出。* 表示已修改的值。</translation>
  </message>
  <message>
   <source>Part of the recording's journal is damaged; lost samples are gaps. It is kept as {kept}.</source>
   <translation>记录日志部分损坏；丢失的采样点记为缺失。该日志已保留为 {kept}。</translation>
  </message>
  <message>
   <source>Part of {name} in {path} is damaged. Use a backup, or save the rest with: pulsebench recover "{path}" --out OTHER.h5</source>
   <translation>{path} 中的 {name} 部分损坏。请使用备份，或用此命令保存其余内容：pulsebench recover "{path}" --out OTHER.h5</translation>
  </message>
  <message>
   <source>Parts of the file are damaged or cut short, and were skipped.</source>
   <translation>文件有部分损坏或不完整，已跳过。</translation>
  </message>
  <message>
   <source>Pass the rule (%)</source>
   <translation>符合规则 (%)</translation>
  </message>
  <message>
   <source>Passed over</source>
   <translation>已跳过</translation>
  </message>
  <message>
   <source>Passed over {name}: {reason}</source>
   <translation>已跳过 {name}：{reason}</translation>
  </message>
  <message>
   <source>Paste at most {most} bytes.</source>
   <translation>最多可粘贴 {most} 字节。</translation>
  </message>
  <message>
   <source>Pasted bytes</source>
   <translation>粘贴的字节</translation>
  </message>
  <message>
   <source>Peak threshold (share of range)</source>
   <translation>波峰阈值（占幅度范围的比例）</translation>
  </message>
  <message>
   <source>Phase (°)</source>
   <translation>相位 (°)</translation>
  </message>
  <message>
   <source>Phase, blue less infrared (°)</source>
   <translation>相位差，蓝光减红外 (°)</translation>
  </message>
  <message>
   <source>Phase: {name}</source>
   <translation>相位谱：{name}</translation>
  </message>
  <message>
   <source>Picks one unit among namesakes. Empty: go by the name.</source>
   <translation>用于区分同名设备。留空则按名称查找。</translation>
  </message>
  <message>
   <source>Picture…</source>
   <translation>图片…</translation>
  </message>
  <message>
   <source>Placed by its start time</source>
   <translation>按其开始时间对齐</translation>
  </message>
  <message>
   <source>Planned length</source>
   <translation>计划时长</translation>
  </message>
  <message>
   <source>Please wait.</source>
   <translation>请稍候。</translation>
  </message>
  <message>
   <source>Plots</source>
   <translation>图</translation>
  </message>
  <message>
   <source>Plots show {part} of {whole}</source>
   <translation>图中显示 {whole} 中的 {part}</translation>
  </message>
  <message>
   <source>Plug the sensor in or switch it on, put it on the subject, and choose it.</source>
   <translation>请插入或打开传感器，给受试者戴上，然后选择它。</translation>
  </message>
  <message>
   <source>Poincaré plot</source>
   <translation>庞加莱散点图</translation>
  </message>
  <message>
   <source>Point (1.5)</source>
   <translation>点 (1.5)</translation>
  </message>
  <message>
   <source>Polar H10 ECG</source>
   <translation>Polar H10 心电</translation>
  </message>
  <message>
   <source>Polar OH1 pulse wave</source>
   <translation>Polar OH1 脉搏波</translation>
  </message>
  <message>
   <source>Polar Verity Sense and H10</source>
   <translation>Polar Verity Sense 与 H10</translation>
  </message>
  <message>
   <source>Polar Verity Sense pulse wave</source>
   <translation>Polar Verity Sense 脉搏波</translation>
  </message>
  <message>
   <source>Polarity</source>
   <translation>极性</translation>
  </message>
  <message>
   <source>Poor beats before a new template</source>
   <translation>重建模板前的不良心搏数</translation>
  </message>
  <message>
   <source>Poor signal: {channels}. Check the sensors.</source>
   <translation>信号不佳：{channels}。请检查传感器。</translation>
  </message>
  <message>
   <source>Port</source>
   <translation>端口</translation>
  </message>
  <message>
   <source>Power (ms²)</source>
   <translation>功率 (ms²)</translation>
  </message>
  <message>
   <source>Power (ms²/Hz)</source>
   <translation>功率 (ms²/Hz)</translation>
  </message>
  <message>
   <source>Precision (%)</source>
   <translation>阳性预测率 (%)</translation>
  </message>
  <message>
   <source>Precision is lost: values are rounded to {bits} bits, in these steps: {sizes}.</source>
   <translation>精度有损失：数值舍入为 {bits} 位，量化步长为：{sizes}。</translation>
  </message>
  <message>
   <source>Preference for the first site</source>
   <translation>对第一部位的偏好</translation>
  </message>
  <message>
   <source>Premature beat: early by at least (share)</source>
   <translation>早搏：至少提前（比例）</translation>
  </message>
  <message>
   <source>Present</source>
   <translation>实有</translation>
  </message>
  <message>
   <source>Press Add a sensor, and its packet is worked out for you. For a DAQ, press Add by hand.</source>
   <translation>按“添加传感器”，即可自动分析其数据包。若是采集卡，请按“手动添加”。</translation>
  </message>
  <message>
   <source>Preview, not recording</source>
   <translation>预览中，未保存</translation>
  </message>
  <message>
   <source>Previous doubtful stretch</source>
   <translation>上一个可疑片段</translation>
  </message>
  <message>
   <source>Previous row of the list</source>
   <translation>列表的上一行</translation>
  </message>
  <message>
   <source>Previous session in the folder</source>
   <translation>文件夹中的上一份记录</translation>
  </message>
  <message>
   <source>Problem</source>
   <translation>问题</translation>
  </message>
  <message>
   <source>Profiles (*.toml)</source>
   <translation>参数文件 (*.toml)</translation>
  </message>
  <message>
   <source>Program</source>
   <translation>软件</translation>
  </message>
  <message>
   <source>Protocol</source>
   <translation>实验方案</translation>
  </message>
  <message>
   <source>Protocol step</source>
   <translation>实验步骤</translation>
  </message>
  <message>
   <source>Protocol steps</source>
   <translation>实验步骤</translation>
  </message>
  <message>
   <source>Protocol steps: {count}</source>
   <translation>实验步骤：{count}</translation>
  </message>
  <message>
   <source>Protocols (*.toml)</source>
   <translation>实验方案 (*.toml)</translation>
  </message>
  <message>
   <source>Pulse amplitude</source>
   <translation>脉搏幅度</translation>
  </message>
  <message>
   <source>Pulse beat tolerance (s)</source>
   <translation>脉搏心搏容差 (s)</translation>
  </message>
  <message>
   <source>Pulse beats and quality</source>
   <translation>脉搏心搏检测与质量</translation>
  </message>
  <message>
   <source>Pulse features (paper)</source>
   <translation>脉搏特征（论文）</translation>
  </message>
  <message>
   <source>Pulse wave</source>
   <translation>脉搏波</translation>
  </message>
  <message>
   <source>Pulse waves from a Polar Verity Sense armband at 55 Hz, with the ECG of a Polar H10 chest strap.</source>
   <translation>Polar Verity Sense 臂带的 55 Hz 脉搏波，配合 Polar H10 心率带的心电。</translation>
  </message>
  <message>
   <source>Pulse width (ms)</source>
   <translation>脉搏宽度 (ms)</translation>
  </message>
  <message>
   <source>Pulse, any site</source>
   <translation>脉搏（任意部位）</translation>
  </message>
  <message>
   <source>PulseBench knows this kind of sensor. Confirm its names.</source>
   <translation>PulseBench 认识这种传感器。请确认名称。</translation>
  </message>
  <message>
   <source>PulseBench may not use Bluetooth. Allow it in the system's privacy settings.</source>
   <translation>PulseBench 无权使用蓝牙。请在系统的隐私设置中允许。</translation>
  </message>
  <message>
   <source>PulseBench report: {name}</source>
   <translation>PulseBench 报告：{name}</translation>
  </message>
  <message>
   <source>PulseBench session (HDF5)</source>
   <translation>PulseBench 记录 (HDF5)</translation>
  </message>
  <message>
   <source>P–P</source>
   <translation>峰峰值</translation>
  </message>
  <message>
   <source>QRS band, lower edge (Hz)</source>
   <translation>QRS 频带下限 (Hz)</translation>
  </message>
  <message>
   <source>QRS band, upper edge (Hz)</source>
   <translation>QRS 频带上限 (Hz)</translation>
  </message>
  <message>
   <source>QRS smoothing (s)</source>
   <translation>QRS 平滑 (s)</translation>
  </message>
  <message>
   <source>Quality</source>
   <translation>质量</translation>
  </message>
  <message>
   <source>Quality and rate</source>
   <translation>质量与心率</translation>
  </message>
  <message>
   <source>Quality, rate and agreement with {name}</source>
   <translation>质量、心率及与 {name} 的一致性</translation>
  </message>
  <message>
   <source>Quit</source>
   <translation>退出</translation>
  </message>
  <message>
   <source>R peak</source>
   <translation>R 峰</translation>
  </message>
  <message>
   <source>R peaks are drawn when the reference is an ECG.</source>
   <translation>参考为 ECG 时才绘出 R 峰。</translation>
  </message>
  <message>
   <source>R to J (ms)</source>
   <translation>R 至 J (ms)</translation>
  </message>
  <message>
   <source>READ-ONLY</source>
   <translation>只读</translation>
  </message>
  <message>
   <source>RECORDING</source>
   <translation>正在采集</translation>
  </message>
  <message>
   <source>REPLAY</source>
   <translation>回放</translation>
  </message>
  <message>
   <source>RMSSD (ms)</source>
   <translation>RMSSD (ms)</translation>
  </message>
  <message>
   <source>RR</source>
   <translation>RR</translation>
  </message>
  <message>
   <source>Ra&amp;ters</source>
   <translation>标注者(&amp;T)</translation>
  </message>
  <message>
   <source>Range</source>
   <translation>范围</translation>
  </message>
  <message>
   <source>Range (± V)</source>
   <translation>量程 (± V)</translation>
  </message>
  <message>
   <source>Rate</source>
   <translation>采样率</translation>
  </message>
  <message>
   <source>Rate (Hz)</source>
   <translation>采样率 (Hz)</translation>
  </message>
  <message>
   <source>Rate (bpm)</source>
   <translation>心率 (bpm)</translation>
  </message>
  <message>
   <source>Rate error (bpm)</source>
   <translation>心率误差 (bpm)</translation>
  </message>
  <message>
   <source>Rate of normal beats (bpm)</source>
   <translation>正常心搏的心率 (bpm)</translation>
  </message>
  <message>
   <source>Rater</source>
   <translation>标注者</translation>
  </message>
  <message>
   <source>Raters</source>
   <translation>标注者</translation>
  </message>
  <message>
   <source>Raters and labels</source>
   <translation>标注者与标注</translation>
  </message>
  <message>
   <source>Rates and other measures show once beats have been found</source>
   <translation>检出心搏后才能显示心率等指标</translation>
  </message>
  <message>
   <source>Rates count as close within (bpm)</source>
   <translation>心率视为接近的范围 (bpm)</translation>
  </message>
  <message>
   <source>Rates looked for (per min)</source>
   <translation>搜索范围（次/分）</translation>
  </message>
  <message>
   <source>Raw</source>
   <translation>原始</translation>
  </message>
  <message>
   <source>Raw and filtered</source>
   <translation>滤波前后</translation>
  </message>
  <message>
   <source>Raw bytes</source>
   <translation>原始字节</translation>
  </message>
  <message>
   <source>Raw, filtered or baseline removed</source>
   <translation>切换原始、滤波后或去基线</translation>
  </message>
  <message>
   <source>Reading the folder</source>
   <translation>正在读取文件夹</translation>
  </message>
  <message>
   <source>Reading the markers…</source>
   <translation>正在读取事件标记…</translation>
  </message>
  <message>
   <source>Reading the recordings; left: {count}</source>
   <translation>正在读取记录；剩余：{count} 个</translation>
  </message>
  <message>
   <source>Reading {number}</source>
   <translation>解读 {number}</translation>
  </message>
  <message>
   <source>Reading…</source>
   <translation>正在读取…</translation>
  </message>
  <message>
   <source>Real and simulated recordings are never pooled. Left out for that: {count}.</source>
   <translation>真实记录与模拟记录从不合并。因此未计入：{count} 个。</translation>
  </message>
  <message>
   <source>Reason</source>
   <translation>原因</translation>
  </message>
  <message>
   <source>Recent sessions</source>
   <translation>最近的记录</translation>
  </message>
  <message>
   <source>Record</source>
   <translation>采集</translation>
  </message>
  <message>
   <source>Record anyway</source>
   <translation>仍然采集</translation>
  </message>
  <message>
   <source>Record or stop</source>
   <translation>开始或停止采集</translation>
  </message>
  <message>
   <source>Recorded</source>
   <translation>实测</translation>
  </message>
  <message>
   <source>Recording</source>
   <translation>记录</translation>
  </message>
  <message>
   <source>Recordings</source>
   <translation>记录</translation>
  </message>
  <message>
   <source>Recordings ({patterns})</source>
   <translation>记录文件 ({patterns})</translation>
  </message>
  <message>
   <source>Recordings that name no subject, each taken as a subject of its own: {count}.</source>
   <translation>未注明受试者、各自视为一名受试者的记录：{count} 个。</translation>
  </message>
  <message>
   <source>Recordings: {count}</source>
   <translation>记录：{count} 个</translation>
  </message>
  <message>
   <source>Recover</source>
   <translation>恢复</translation>
  </message>
  <message>
   <source>Recovering {name}…</source>
   <translation>正在恢复 {name}…</translation>
  </message>
  <message>
   <source>Redo</source>
   <translation>重做</translation>
  </message>
  <message>
   <source>Redo it</source>
   <translation>重做该步</translation>
  </message>
  <message>
   <source>Redo the previous step</source>
   <translation>重做上一步骤</translation>
  </message>
  <message>
   <source>Reduce the signal</source>
   <translation>减小波形幅度</translation>
  </message>
  <message>
   <source>Reference</source>
   <translation>参考</translation>
  </message>
  <message>
   <source>Reference (bpm)</source>
   <translation>参考 (bpm)</translation>
  </message>
  <message>
   <source>Refractory time (s)</source>
   <translation>不应期 (s)</translation>
  </message>
  <message>
   <source>Refresh</source>
   <translation>刷新</translation>
  </message>
  <message>
   <source>Regression</source>
   <translation>回归</translation>
  </message>
  <message>
   <source>Releasing the devices…</source>
   <translation>正在释放设备…</translation>
  </message>
  <message>
   <source>Remove</source>
   <translation>移除</translation>
  </message>
  <message>
   <source>Remove the intervals</source>
   <translation>移除间期</translation>
  </message>
  <message>
   <source>Removed</source>
   <translation>删除</translation>
  </message>
  <message>
   <source>Rename all {count} spans of this name</source>
   <translation>重命名全部 {count} 个同名片段</translation>
  </message>
  <message>
   <source>Renamed, as the format allows only short ASCII names: {names}.</source>
   <translation>此格式只允许简短的 ASCII 名称，以下通道已改名：{names}。</translation>
  </message>
  <message>
   <source>Rename…</source>
   <translation>重命名…</translation>
  </message>
  <message>
   <source>Repeat</source>
   <translation>重做</translation>
  </message>
  <message>
   <source>Repeat this step</source>
   <translation>重做此步骤</translation>
  </message>
  <message>
   <source>Repeated and skipped takes stay out of study tables.</source>
   <translation>已重做和已跳过的步骤不计入研究表格。</translation>
  </message>
  <message>
   <source>Replace</source>
   <translation>覆盖</translation>
  </message>
  <message>
   <source>Replace its curly quotes with straight ones.</source>
   <translation>请将其中的中文引号（弯引号）改为英文直引号。</translation>
  </message>
  <message>
   <source>Replay a file…</source>
   <translation>回放文件…</translation>
  </message>
  <message>
   <source>Replay of {name}</source>
   <translation>回放 {name}</translation>
  </message>
  <message>
   <source>Replay speed</source>
   <translation>回放速度</translation>
  </message>
  <message>
   <source>Replayed</source>
   <translation>回放</translation>
  </message>
  <message>
   <source>Report…</source>
   <translation>报告…</translation>
  </message>
  <message>
   <source>Reset</source>
   <translation>重置</translation>
  </message>
  <message>
   <source>Rest</source>
   <translation>静息</translation>
  </message>
  <message>
   <source>Results</source>
   <translation>结果</translation>
  </message>
  <message>
   <source>Reverse the list</source>
   <translation>列表倒序</translation>
  </message>
  <message>
   <source>Review</source>
   <translation>回看</translation>
  </message>
  <message>
   <source>Rig</source>
   <translation>设备配置</translation>
  </message>
  <message>
   <source>Rig name</source>
   <translation>配置名称</translation>
  </message>
  <message>
   <source>Rig set-up</source>
   <translation>设备配置</translation>
  </message>
  <message>
   <source>Right-drag, or Shift + wheel</source>
   <translation>右键拖动，或 Shift + 滚轮</translation>
  </message>
  <message>
   <source>Rigs (*.toml)</source>
   <translation>设备配置 (*.toml)</translation>
  </message>
  <message>
   <source>Rise time (ms)</source>
   <translation>上升时间 (ms)</translation>
  </message>
  <message>
   <source>Rise time and width</source>
   <translation>上升时间与宽度</translation>
  </message>
  <message>
   <source>Role</source>
   <translation>信号类型</translation>
  </message>
  <message>
   <source>Roles</source>
   <translation>信号类型</translation>
  </message>
  <message>
   <source>Rows</source>
   <translation>行</translation>
  </message>
  <message>
   <source>Rows of text among the data were skipped: {count}, the first at line {line} ({text}).</source>
   <translation>已跳过数据中的 {count} 个文本行，首个在第 {line} 行（{text}）。</translation>
  </message>
  <message>
   <source>Rows with too few or too many cells became gaps: {count}, the first at line {line} ({text}).</source>
   <translation>有 {count} 行的单元格过少或过多，已记为缺失，首个在第 {line} 行（{text}）。</translation>
  </message>
  <message>
   <source>SD
bpm</source>
   <translation>标准差
bpm</translation>
  </message>
  <message>
   <source>SD ({unit})</source>
   <translation>标准差 ({unit})</translation>
  </message>
  <message>
   <source>SD1 (ms)</source>
   <translation>SD1 (ms)</translation>
  </message>
  <message>
   <source>SD2 (ms)</source>
   <translation>SD2 (ms)</translation>
  </message>
  <message>
   <source>SDNN (ms)</source>
   <translation>SDNN (ms)</translation>
  </message>
  <message>
   <source>SIMULATED</source>
   <translation>模拟数据</translation>
  </message>
  <message>
   <source>SIMULATED DATA</source>
   <translation>模拟数据</translation>
  </message>
  <message>
   <source>SIMULATED DATA. These signals come from the simulator, not from a person.</source>
   <translation>模拟数据。这些信号来自模拟器，并非来自真人。</translation>
  </message>
  <message>
   <source>SLIP</source>
   <translation>SLIP</translation>
  </message>
  <message>
   <source>SNR (dB)</source>
   <translation>信噪比 (dB)</translation>
  </message>
  <message>
   <source>SP (%)</source>
   <translation>SP (%)</translation>
  </message>
  <message>
   <source>SVG drawing (*.svg)</source>
   <translation>SVG 矢量图 (*.svg)</translation>
  </message>
  <message>
   <source>Same beat within (s)</source>
   <translation>视为同一心搏的范围 (s)</translation>
  </message>
  <message>
   <source>Sample entropy</source>
   <translation>样本熵</translation>
  </message>
  <message>
   <source>Sample rate</source>
   <translation>采样率</translation>
  </message>
  <message>
   <source>Sample rate (Hz)</source>
   <translation>采样率 (Hz)</translation>
  </message>
  <message>
   <source>Samples</source>
   <translation>采样点数</translation>
  </message>
  <message>
   <source>Samples a second, for each channel.</source>
   <translation>每个通道每秒的采样点数。</translation>
  </message>
  <message>
   <source>Samples came at {measured:.5g} Hz, not {nominal:g} Hz, which is more than a clock drifts. Either the rig's rate is wrong, or samples were lost unnoticed and their times are wrong.</source>
   <translation>采样点以 {measured:.5g} Hz 而非 {nominal:g} Hz 到达，超出了时钟漂移的范围。可能是设备配置中的采样率有误，也可能有采样点丢失而未被察觉，导致时间错误。</translation>
  </message>
  <message>
   <source>Samples may have been lost, and with no counter in the packets they left no gap. Times may be off by {ms:.0f} ms or so. Add a counter to the packets.</source>
   <translation>可能有采样点丢失，但数据包没有计数器，因此未留下缺失段。时间可能偏差约 {ms:.0f} ms。请在数据包中加入计数器。</translation>
  </message>
  <message>
   <source>Samples of a signal</source>
   <translation>信号的采样值</translation>
  </message>
  <message>
   <source>Samples per frame</source>
   <translation>每帧采样点数</translation>
  </message>
  <message>
   <source>Samples per line</source>
   <translation>每行样本数</translation>
  </message>
  <message>
   <source>Save</source>
   <translation>保存</translation>
  </message>
  <message>
   <source>Save as…</source>
   <translation>另存为…</translation>
  </message>
  <message>
   <source>Save profile…</source>
   <translation>保存参数文件…</translation>
  </message>
  <message>
   <source>Save the profile</source>
   <translation>保存参数文件</translation>
  </message>
  <message>
   <source>Save the protocol</source>
   <translation>保存方案</translation>
  </message>
  <message>
   <source>Save the rig</source>
   <translation>保存设备配置</translation>
  </message>
  <message>
   <source>Saved {path}</source>
   <translation>已保存 {path}</translation>
  </message>
  <message>
   <source>Save…</source>
   <translation>保存…</translation>
  </message>
  <message>
   <source>Saving labels into the session…</source>
   <translation>正在将标注保存到记录…</translation>
  </message>
  <message>
   <source>Saving the session…</source>
   <translation>正在保存记录…</translation>
  </message>
  <message>
   <source>Say what kind of device this is.</source>
   <translation>请指明设备的类型。</translation>
  </message>
  <message>
   <source>Scale</source>
   <translation>比例系数</translation>
  </message>
  <message>
   <source>Scale one channel</source>
   <translation>调整单个通道的幅度</translation>
  </message>
  <message>
   <source>Scaled amplitude</source>
   <translation>归一化幅值</translation>
  </message>
  <message>
   <source>Scan</source>
   <translation>扫描</translation>
  </message>
  <message>
   <source>Scores are shares of the time labelled good or bad, and take the methods' verdicts unaided.</source>
   <translation>各指标按标注为好或差的时长计算，使用的是各方法未经人工修正的判定。</translation>
  </message>
  <message>
   <source>Scroll to change its scale. Click it and press H to hide it.</source>
   <translation>滚动可改变刻度。单击后按 H 可隐藏。</translation>
  </message>
  <message>
   <source>Se (%)</source>
   <translation>Se (%)</translation>
  </message>
  <message>
   <source>Se = TP/(TP+FN). SP = TP/(TP+FP), a positive predictivity. Acc = TP/(TP+FN+FP).</source>
   <translation>灵敏度 Se = TP/(TP+FN)。阳性预测率 SP = TP/(TP+FP)。准确率 Acc = TP/(TP+FN+FP)。</translation>
  </message>
  <message>
   <source>Se, SP and Acc need a reference: the session has no ECG channel, strap or edited beats.</source>
   <translation>计算 Se、SP 和 Acc 需要参考，而该记录没有心电通道、心率带或修改过的心搏。</translation>
  </message>
  <message>
   <source>Search</source>
   <translation>搜索</translation>
  </message>
  <message>
   <source>Search again</source>
   <translation>重新查找</translation>
  </message>
  <message>
   <source>Search around the rate (bpm)</source>
   <translation>心率搜索范围 (bpm)</translation>
  </message>
  <message>
   <source>Search for the first beat (s)</source>
   <translation>首个心搏的搜索范围 (s)</translation>
  </message>
  <message>
   <source>Search the manual (in English)</source>
   <translation>搜索手册（英文）</translation>
  </message>
  <message>
   <source>Searching for the device.</source>
   <translation>正在搜索设备。</translation>
  </message>
  <message>
   <source>Searching…</source>
   <translation>正在搜索…</translation>
  </message>
  <message>
   <source>Seated rest</source>
   <translation>静坐休息</translation>
  </message>
  <message>
   <source>Seconds</source>
   <translation>秒</translation>
  </message>
  <message>
   <source>Seconds before now</source>
   <translation>距当前的秒数</translation>
  </message>
  <message>
   <source>Sections</source>
   <translation>报告内容</translation>
  </message>
  <message>
   <source>Sections found: {count}</source>
   <translation>找到 {count} 节</translation>
  </message>
  <message>
   <source>See the raw bytes, and edit every setting.</source>
   <translation>查看原始字节并编辑所有设置。</translation>
  </message>
  <message>
   <source>Segments</source>
   <translation>片段数</translation>
  </message>
  <message>
   <source>Segments, by the share of noise</source>
   <translation>各噪声占比下的段数</translation>
  </message>
  <message>
   <source>Select</source>
   <translation>选择</translation>
  </message>
  <message>
   <source>Select a beat first: click it with the Beats tool, or press Ctrl+Right.</source>
   <translation>请先选择一个心搏：用心搏工具单击它，或按 Ctrl+Right。</translation>
  </message>
  <message>
   <source>Select a condition</source>
   <translation>选择条件</translation>
  </message>
  <message>
   <source>Select a label or a suggestion</source>
   <translation>选中标注或建议</translation>
  </message>
  <message>
   <source>Select a range</source>
   <translation>选择范围</translation>
  </message>
  <message>
   <source>Select a range first: Shift-drag over the traces, or press Ctrl+A.</source>
   <translation>请先选择范围：按住 Shift 在波形上拖动，或按 Ctrl+A。</translation>
  </message>
  <message>
   <source>Select a suggestion first: click it, or go to the next doubtful stretch.</source>
   <translation>请先选中一条建议：单击它，或跳到下一个可疑片段。</translation>
  </message>
  <message>
   <source>Select by dragging</source>
   <translation>拖动选择</translation>
  </message>
  <message>
   <source>Select nothing</source>
   <translation>取消选择</translation>
  </message>
  <message>
   <source>Select the next beat</source>
   <translation>选择下一个心搏</translation>
  </message>
  <message>
   <source>Select the next ectopic beat</source>
   <translation>选择下一个异位心搏</translation>
  </message>
  <message>
   <source>Select the previous beat</source>
   <translation>选择上一个心搏</translation>
  </message>
  <message>
   <source>Select what is on screen</source>
   <translation>选择屏幕上的范围</translation>
  </message>
  <message>
   <source>Selection</source>
   <translation>选区</translation>
  </message>
  <message>
   <source>Sensitivity (%)</source>
   <translation>灵敏度 (%)</translation>
  </message>
  <message>
   <source>Sensitivity to bad (%)</source>
   <translation>对差段的灵敏度 (%)</translation>
  </message>
  <message>
   <source>Sensor</source>
   <translation>传感器</translation>
  </message>
  <message>
   <source>Sensor name</source>
   <translation>传感器名称</translation>
  </message>
  <message>
   <source>Sensors to overlay</source>
   <translation>叠加的传感器</translation>
  </message>
  <message>
   <source>Serial device</source>
   <translation>串口设备</translation>
  </message>
  <message>
   <source>Serial port</source>
   <translation>串口</translation>
  </message>
  <message>
   <source>Serial ports</source>
   <translation>串口</translation>
  </message>
  <message>
   <source>Session and channels</source>
   <translation>记录与通道</translation>
  </message>
  <message>
   <source>Session details</source>
   <translation>记录详情</translation>
  </message>
  <message>
   <source>Session details…</source>
   <translation>记录详情…</translation>
  </message>
  <message>
   <source>Session id</source>
   <translation>记录 ID</translation>
  </message>
  <message>
   <source>Session time</source>
   <translation>记录时间</translation>
  </message>
  <message>
   <source>Session time (h:min:s)</source>
   <translation>记录时间（时:分:秒）</translation>
  </message>
  <message>
   <source>Session time (min:s)</source>
   <translation>记录时间（分:秒）</translation>
  </message>
  <message>
   <source>Sessions</source>
   <translation>记录</translation>
  </message>
  <message>
   <source>Sessions (*.h5)</source>
   <translation>记录 (*.h5)</translation>
  </message>
  <message>
   <source>Set conditions…</source>
   <translation>设置条件…</translation>
  </message>
  <message>
   <source>Set import options…</source>
   <translation>设置导入选项…</translation>
  </message>
  <message>
   <source>Set the filter…</source>
   <translation>设置滤波器…</translation>
  </message>
  <message>
   <source>Set up the rig…</source>
   <translation>配置设备…</translation>
  </message>
  <message>
   <source>Several DAQs are attached: {attached}. Choose one in the rig.</source>
   <translation>连接了多块采集卡：{attached}。请在设备配置中选择一块。</translation>
  </message>
  <message>
   <source>Several devices match: {listed}. Scan in the rig set-up and choose one.</source>
   <translation>有多台设备匹配：{listed}。请在设备配置中扫描并选择一台。</translation>
  </message>
  <message>
   <source>Several sheets hold numbers: {known}. Choose one (--sheet NAME).</source>
   <translation>多个工作表含有数据：{known}。请选择一个（--sheet NAME）。</translation>
  </message>
  <message>
   <source>Several signals seem to take turns, with nothing to tell them apart. Label each one.</source>
   <translation>似乎有多路信号轮流发送，却无从区分。请为每一路加上名称。</translation>
  </message>
  <message>
   <source>Shape band, lower edge (Hz)</source>
   <translation>形态频带下限 (Hz)</translation>
  </message>
  <message>
   <source>Shape band, upper edge (Hz)</source>
   <translation>形态频带上限 (Hz)</translation>
  </message>
  <message>
   <source>Share (%)</source>
   <translation>占比 (%)</translation>
  </message>
  <message>
   <source>Share of fused beats (%)</source>
   <translation>占融合心搏的比例 (%)</translation>
  </message>
  <message>
   <source>Sheet</source>
   <translation>工作表</translation>
  </message>
  <message>
   <source>Shift + drag</source>
   <translation>Shift + 拖动</translation>
  </message>
  <message>
   <source>Shorten this to {limit} characters.</source>
   <translation>请缩短至 {limit} 个字符以内。</translation>
  </message>
  <message>
   <source>Shortest regular interval (× mean)</source>
   <translation>最短规则间期（× 均值）</translation>
  </message>
  <message>
   <source>Shortest stretch for HF (s)</source>
   <translation>HF 所需最短时长 (s)</translation>
  </message>
  <message>
   <source>Shortest stretch for LF (s)</source>
   <translation>LF 所需最短时长 (s)</translation>
  </message>
  <message>
   <source>Show all</source>
   <translation>显示全部</translation>
  </message>
  <message>
   <source>Show every channel</source>
   <translation>显示所有通道</translation>
  </message>
  <message>
   <source>Show the instruction full screen</source>
   <translation>全屏显示指导语</translation>
  </message>
  <message>
   <source>Shown raw. Zoom in to see the filtered signal.</source>
   <translation>当前显示原始信号。放大后可查看滤波后的信号。</translation>
  </message>
  <message>
   <source>Shown: {range}, the window of {whole} with the most motion in infrared. Select a stretch to see another.</source>
   <translation>当前显示 {range}，即 {whole} 内红外信号运动最强的窗口。选取一段可查看其他窗口。</translation>
  </message>
  <message>
   <source>Shown: {range}. Strong frequencies reach {share:g} % of the channel's peak; the phase of others means little.</source>
   <translation>当前显示 {range}。强分量指达到该通道峰值 {share:g} % 的频率；其余频率的相位意义不大。</translation>
  </message>
  <message>
   <source>Side panel</source>
   <translation>侧栏</translation>
  </message>
  <message>
   <source>Sideways</source>
   <translation>左右运动</translation>
  </message>
  <message>
   <source>Signal</source>
   <translation>信号强度</translation>
  </message>
  <message>
   <source>Signal shown</source>
   <translation>显示的信号</translation>
  </message>
  <message>
   <source>Signals</source>
   <translation>信号</translation>
  </message>
  <message>
   <source>Signals are drawn only for {range}; all else covers the whole range.</source>
   <translation>信号只绘制了 {range}；其余内容涵盖整个范围。</translation>
  </message>
  <message>
   <source>Signals as CSV</source>
   <translation>信号 CSV</translation>
  </message>
  <message>
   <source>Simplified form</source>
   <translation>简化形式</translation>
  </message>
  <message>
   <source>Simulated</source>
   <translation>模拟</translation>
  </message>
  <message>
   <source>Simulated rig</source>
   <translation>模拟设备</translation>
  </message>
  <message>
   <source>Simulator</source>
   <translation>模拟器</translation>
  </message>
  <message>
   <source>Single-ended, to AI SENSE (NRSE)</source>
   <translation>单端，对 AI SENSE（NRSE）</translation>
  </message>
  <message>
   <source>Single-ended, to ground (RSE)</source>
   <translation>单端，对地（RSE）</translation>
  </message>
  <message>
   <source>Sit and rest.</source>
   <translation>请坐好休息。</translation>
  </message>
  <message>
   <source>Sit down. Turn your head, chew and swallow. Keep your hand still.</source>
   <translation>请坐下。转头、咀嚼、吞咽。手保持不动。</translation>
  </message>
  <message>
   <source>Sit still and breathe normally.</source>
   <translation>请静坐不动，正常呼吸。</translation>
  </message>
  <message>
   <source>Sit still with the sensor arm at heart level, and breathe normally.</source>
   <translation>静坐，佩戴传感器的手臂与心脏同高，正常呼吸。</translation>
  </message>
  <message>
   <source>Site chosen</source>
   <translation>选用的部位</translation>
  </message>
  <message>
   <source>Sites</source>
   <translation>各部位</translation>
  </message>
  <message>
   <source>Size taken as motion (× usual)</source>
   <translation>判为运动的幅度（× 常值）</translation>
  </message>
  <message>
   <source>Skewness</source>
   <translation>偏度</translation>
  </message>
  <message>
   <source>Skewness limit</source>
   <translation>偏度阈值</translation>
  </message>
  <message>
   <source>Skip</source>
   <translation>跳过</translation>
  </message>
  <message>
   <source>Skip after samples</source>
   <translation>数据后跳过</translation>
  </message>
  <message>
   <source>Skip before counter</source>
   <translation>计数器前跳过</translation>
  </message>
  <message>
   <source>Skip before samples</source>
   <translation>数据前跳过</translation>
  </message>
  <message>
   <source>Skip this step</source>
   <translation>跳过此步骤</translation>
  </message>
  <message>
   <source>Sliding window (s)</source>
   <translation>滑动窗口 (s)</translation>
  </message>
  <message>
   <source>Slope</source>
   <translation>斜率</translation>
  </message>
  <message>
   <source>Slow movement</source>
   <translation>缓慢运动</translation>
  </message>
  <message>
   <source>Smoothing for timing (Hz)</source>
   <translation>定位用平滑 (Hz)</translation>
  </message>
  <message>
   <source>Some samples have no time. Drop those rows.</source>
   <translation>部分采样点没有时间。请删除这些行。</translation>
  </message>
  <message>
   <source>Sort the list by its next column</source>
   <translation>按下一列排序</translation>
  </message>
  <message>
   <source>Source</source>
   <translation>来源</translation>
  </message>
  <message>
   <source>Source file</source>
   <translation>源文件</translation>
  </message>
  <message>
   <source>Spans</source>
   <translation>片段数</translation>
  </message>
  <message>
   <source>Spans labelled bad are left out.</source>
   <translation>已剔除标注为差的片段。</translation>
  </message>
  <message>
   <source>Spans with one name are one condition. Protocol steps are conditions already.</source>
   <translation>同名的片段属于同一条件。实验方案的步骤本身就是条件。</translation>
  </message>
  <message>
   <source>Specificity (%)</source>
   <translation>特异度 (%)</translation>
  </message>
  <message>
   <source>Spectrogram</source>
   <translation>时频图</translation>
  </message>
  <message>
   <source>Spectrogram of this channel</source>
   <translation>此通道的时频图</translation>
  </message>
  <message>
   <source>Spectrum</source>
   <translation>频谱</translation>
  </message>
  <message>
   <source>Spectrum: {name}</source>
   <translation>频谱：{name}</translation>
  </message>
  <message>
   <source>Stand up, and go on moving the hand with the sensor. Keep your head still.</source>
   <translation>请站起来，继续活动佩戴传感器的手。头部保持不动。</translation>
  </message>
  <message>
   <source>Start</source>
   <translation>开始时间</translation>
  </message>
  <message>
   <source>Start command</source>
   <translation>启动命令</translation>
  </message>
  <message>
   <source>Start screen</source>
   <translation>开始页</translation>
  </message>
  <message>
   <source>Started</source>
   <translation>开始时间</translation>
  </message>
  <message>
   <source>Stay open</source>
   <translation>不关闭</translation>
  </message>
  <message>
   <source>Stay seated and keep your wrist still.</source>
   <translation>请保持坐姿，手腕不要动。</translation>
  </message>
  <message>
   <source>Steepest point</source>
   <translation>最陡点</translation>
  </message>
  <message>
   <source>Step</source>
   <translation>步长</translation>
  </message>
  <message>
   <source>Step (s)</source>
   <translation>步长 (s)</translation>
  </message>
  <message>
   <source>Step of the sliding window (s)</source>
   <translation>滑动窗口步长 (s)</translation>
  </message>
  <message>
   <source>Step size</source>
   <translation>迭代步长</translation>
  </message>
  <message>
   <source>Step {number} of {count}: {name}</source>
   <translation>第 {number}/{count} 步：{name}</translation>
  </message>
  <message>
   <source>Step {number}: type a length such as 90 or 1:30, up to 7 days, or none.</source>
   <translation>第 {number} 步：请输入时长，如 90 或 1:30，最长 7 天，也可留空。</translation>
  </message>
  <message>
   <source>Step: {name}</source>
   <translation>步骤：{name}</translation>
  </message>
  <message>
   <source>Still</source>
   <translation>静止</translation>
  </message>
  <message>
   <source>Still recording. Press Stop, or redo the last step.</source>
   <translation>仍在采集。请按“停止”，或重做最后一步。</translation>
  </message>
  <message>
   <source>Stop</source>
   <translation>停止</translation>
  </message>
  <message>
   <source>Stop command</source>
   <translation>停止命令</translation>
  </message>
  <message>
   <source>Stop, save and close</source>
   <translation>停止、保存并关闭</translation>
  </message>
  <message>
   <source>Stopped, not saved yet</source>
   <translation>已停止，尚未保存</translation>
  </message>
  <message>
   <source>Stored value = reading × scale + offset.</source>
   <translation>存储值 = 读数 × 比例系数 + 偏移量。</translation>
  </message>
  <message>
   <source>Stored value = reading × scale + offset. Polarity and delay never alter it.</source>
   <translation>存储值 = 读数 × 比例系数 + 偏移量。极性和延迟不会改变存储值。</translation>
  </message>
  <message>
   <source>Strap {name}: {count} intervals</source>
   <translation>心率带 {name}：{count} 个间期</translation>
  </message>
  <message>
   <source>Study</source>
   <translation>研究</translation>
  </message>
  <message>
   <source>Study: {name}</source>
   <translation>研究：{name}</translation>
  </message>
  <message>
   <source>Subject</source>
   <translation>受试者</translation>
  </message>
  <message>
   <source>Subject code</source>
   <translation>受试者编号</translation>
  </message>
  <message>
   <source>Subjects</source>
   <translation>受试者数</translation>
  </message>
  <message>
   <source>Such as COM3 or /dev/ttyUSB0. Empty: the only USB port.</source>
   <translation>例如 COM3 或 /dev/ttyUSB0。留空：唯一的 USB 串口。</translation>
  </message>
  <message>
   <source>Such as Dev1. Empty: the only one attached.</source>
   <translation>如 Dev1。留空则使用唯一已连接的采集卡。</translation>
  </message>
  <message>
   <source>Suggestions</source>
   <translation>建议</translation>
  </message>
  <message>
   <source>Suggestions accepted in bulk are not used.</source>
   <translation>不使用批量采纳的建议。</translation>
  </message>
  <message>
   <source>Suggestions that a rater confirmed are counted, and favour the method that made them.</source>
   <translation>标注者逐条确认的建议已计入，这对给出建议的方法有利。</translation>
  </message>
  <message>
   <source>Sum, 1 byte</source>
   <translation>累加和，1 字节</translation>
  </message>
  <message>
   <source>Sum, 2 bytes</source>
   <translation>累加和，2 字节</translation>
  </message>
  <message>
   <source>Sum, 7 bits</source>
   <translation>累加和，7 位</translation>
  </message>
  <message>
   <source>Supplies the UUIDs of a common serial bridge.</source>
   <translation>提供常见串口透传模块的 UUID。</translation>
  </message>
  <message>
   <source>Switch the device on or plug it in, then search for it.</source>
   <translation>请打开或插入设备，然后搜索。</translation>
  </message>
  <message>
   <source>Symbol</source>
   <translation>符号</translation>
  </message>
  <message>
   <source>Symbols</source>
   <translation>符号序列</translation>
  </message>
  <message>
   <source>Symbols/point</source>
   <translation>符号/点</translation>
  </message>
  <message>
   <source>Sync bytes</source>
   <translation>帧头</translation>
  </message>
  <message>
   <source>Sync mask</source>
   <translation>同步掩码</translation>
  </message>
  <message>
   <source>Systolic peak</source>
   <translation>主波峰</translation>
  </message>
  <message>
   <source>T-wave window (s)</source>
   <translation>T 波窗口 (s)</translation>
  </message>
  <message>
   <source>Tachogram</source>
   <translation>间期序列图</translation>
  </message>
  <message>
   <source>Take</source>
   <translation>次序</translation>
  </message>
  <message>
   <source>Tells where the signal clips. 0: the full width of a binary value.</source>
   <translation>用于判断信号在何处削顶。0 表示二进制值的全部位宽。</translation>
  </message>
  <message>
   <source>Template</source>
   <translation>模板</translation>
  </message>
  <message>
   <source>Text</source>
   <translation>内容</translation>
  </message>
  <message>
   <source>That label is another rater's. Choose that rater to change it.</source>
   <translation>该标注属于另一位标注者。请先选择该标注者再修改。</translation>
  </message>
  <message>
   <source>That rig comes with PulseBench. Save your copy in another folder.</source>
   <translation>这是 PulseBench 自带的设备配置。请将副本保存到其他文件夹。</translation>
  </message>
  <message>
   <source>That was the last disagreement.</source>
   <translation>这是最后一处分歧。</translation>
  </message>
  <message>
   <source>That was the last. Earlier ones still open: {count}.</source>
   <translation>这是最后一个。前面还有 {count} 个未处理。</translation>
  </message>
  <message>
   <source>The BCG method has no component “{name}”. Choose one of: {names}.</source>
   <translation>心冲击方法没有“{name}”分量。可选：{names}。</translation>
  </message>
  <message>
   <source>The Bluetooth link dropped at once, although the device is paired. Close other apps that use it, update its firmware, or try another adapter.</source>
   <translation>设备已配对，但蓝牙连接仍立即断开。请关闭使用它的其他应用、更新其固件，或换一个适配器。</translation>
  </message>
  <message>
   <source>The Bluetooth link dropped at once. Pairing, which often cures that.</source>
   <translation>蓝牙连接立即断开。正在配对，这通常能解决问题。</translation>
  </message>
  <message>
   <source>The Bluetooth link dropped. Bring the device closer, and check that it is still on.</source>
   <translation>蓝牙连接已断开。请将设备移近，并确认它仍处于开启状态。</translation>
  </message>
  <message>
   <source>The Bluetooth service is not running. Install BlueZ and start it: systemctl start bluetooth.</source>
   <translation>蓝牙服务未运行。请安装 BlueZ 并启动：systemctl start bluetooth。</translation>
  </message>
  <message>
   <source>The Chinese translation is model-made.</source>
   <translation>中文翻译由 AI 模型生成。</translation>
  </message>
  <message>
   <source>The DAQ cannot sample this fast. Lower rate_hz, or use fewer channels.</source>
   <translation>采集卡达不到此采样率。请调低 rate_hz，或减少通道。</translation>
  </message>
  <message>
   <source>The DAQ failed. Unplug it and plug it in again.</source>
   <translation>采集卡出现故障。请拔下后重新插入。</translation>
  </message>
  <message>
   <source>The DAQ refuses a setting. Check the inputs, wiring, range and rate in the rig.</source>
   <translation>采集卡不接受某项设置。请在设备配置中检查输入端、接线方式、量程和采样率。</translation>
  </message>
  <message>
   <source>The DAQ stopped sending samples. Unplug it and plug it in again.</source>
   <translation>采集卡停止发送数据。请拔下后重新插入。</translation>
  </message>
  <message>
   <source>The DAQ was unplugged or lost power. Plug it in again, without a hub.</source>
   <translation>采集卡被拔出或断电。请重新插入，不要经过集线器。</translation>
  </message>
  <message>
   <source>The DAQ's buffer overran and samples were lost. Close other programs or lower the rate.</source>
   <translation>采集卡缓冲区溢出，部分采样点丢失。请关闭其他程序或降低采样率。</translation>
  </message>
  <message>
   <source>The Morphology method has no test of quality: only gaps and flat stretches are unusable.</source>
   <translation>形态学方法不做质量判断：只有缺失段和平直段不可用。</translation>
  </message>
  <message>
   <source>The NI-DAQmx driver is not installed. Install it from ni.com, then restart the computer.</source>
   <translation>未安装 NI-DAQmx 驱动。请从 ni.com 下载安装，然后重启电脑。</translation>
  </message>
  <message>
   <source>The NI-DAQmx driver is too old. Install a current one from ni.com.</source>
   <translation>NI-DAQmx 驱动版本过旧。请从 ni.com 安装新版本。</translation>
  </message>
  <message>
   <source>The USB-6008 with its four channels, ear and finger PPG, bed BCG, wrist PPG and a heart-rate strap.</source>
   <translation>四通道 USB-6008、耳后与指部脉搏、床垫心冲击、腕部脉搏和心率带。</translation>
  </message>
  <message>
   <source>The address in the rig is from another kind of computer. Scan for the device again.</source>
   <translation>设备配置中的地址来自另一种操作系统。请重新扫描设备。</translation>
  </message>
  <message>
   <source>The analysis was ended by the system, perhaps for want of memory. Close other programs and retry.</source>
   <translation>分析被系统终止，可能是内存不足。请关闭其他程序后重试。</translation>
  </message>
  <message>
   <source>The annotation file {name} could not be read.</source>
   <translation>无法读取注释文件 {name}。</translation>
  </message>
  <message>
   <source>The bytes look like noise: no lines or frames recur in them. Check the wiring and the firmware.</source>
   <translation>这些字节像是噪声：其中没有重复出现的行或帧。请检查接线和固件。</translation>
  </message>
  <message>
   <source>The bytes recur every {length}, but nothing marks where a frame begins.</source>
   <translation>字节每 {length} 个重复一次，但没有任何标记指示帧的起点。</translation>
  </message>
  <message>
   <source>The channels are not all sampled together. A cell is empty where its channel has no sample.</source>
   <translation>各通道并非同步采样。通道没有采样点处，单元格为空。</translation>
  </message>
  <message>
   <source>The checksum would cover nothing. Lower this.</source>
   <translation>校验范围将为空。请调低此值。</translation>
  </message>
  <message>
   <source>The choices hold until you leave this study.</source>
   <translation>这些选择在离开本研究之前有效。</translation>
  </message>
  <message>
   <source>The column Notes under Results has caveats for: {names}.</source>
   <translation>“结果”的“备注”列中有关于以下受试者的说明：{names}。</translation>
  </message>
  <message>
   <source>The column {name} changes with every row, as if rows of different channels alternate. Each channel must be a column, each sample a row.</source>
   <translation>{name} 列逐行变化，似乎是不同通道的行交替排列。须每列一个通道，每行一个采样点。</translation>
  </message>
  <message>
   <source>The consensus layer is built. D goes to what is left open.</source>
   <translation>共识层已生成。按 D 转到未裁定之处。</translation>
  </message>
  <message>
   <source>The count that becomes 0 again. 0: when its bytes are full, or for text at 4294967296.</source>
   <translation>计数到此值时回到 0。填 0 表示字节计满时回零，文本格式则为 4294967296。</translation>
  </message>
  <message>
   <source>The counter advances by {found} a frame, but this layout expects {described}.</source>
   <translation>计数器每帧递增 {found}，但按此格式应为 {described}。</translation>
  </message>
  <message>
   <source>The counter is too short to count this many samples a frame.</source>
   <translation>计数器太短，无法对每帧这么多的采样点计数。</translation>
  </message>
  <message>
   <source>The date {date} may have the day or the month first. Give the order (--date-order day-first or --date-order month-first).</source>
   <translation>日期 {date} 可能是日在前，也可能是月在前。请指定顺序（--date-order day-first 或 --date-order month-first）。</translation>
  </message>
  <message>
   <source>The decoded signal appears here.</source>
   <translation>解码后的信号将显示在此处。</translation>
  </message>
  <message>
   <source>The device failed ({cause}). Reconnect it.</source>
   <translation>设备出现故障（{cause}）。请重新连接。</translation>
  </message>
  <message>
   <source>The device has no channel. Add one.</source>
   <translation>该设备没有通道。请添加一个。</translation>
  </message>
  <message>
   <source>The device has no characteristic that sends data. Check that it is the sensor.</source>
   <translation>该设备没有发送数据的特征。请确认它就是所需的传感器。</translation>
  </message>
  <message>
   <source>The device has no characteristic {uuid}. Check its kind and UUIDs in the rig. It offers: {listed}.</source>
   <translation>设备没有特征值 {uuid}。请在设备配置中检查其类型和 UUID。该设备提供：{listed}。</translation>
  </message>
  <message>
   <source>The device is connected but sends nothing. Check its start command, and restart it.</source>
   <translation>设备已连接，但未发送数据。请检查启动命令，并重启设备。</translation>
  </message>
  <message>
   <source>The device wants to be paired. Pairing now.</source>
   <translation>设备要求配对。正在配对。</translation>
  </message>
  <message>
   <source>The device wants to be paired. Remove it in the system's Bluetooth settings, and pair it there again.</source>
   <translation>设备要求配对。请在系统的蓝牙设置中删除它，再在那里重新配对。</translation>
  </message>
  <message>
   <source>The disk is full, so {path} cannot be written. Free some space or choose another disk.</source>
   <translation>磁盘已满，无法写入 {path}。请释放空间或另选磁盘。</translation>
  </message>
  <message>
   <source>The disk is nearly full: under {size} is left.</source>
   <translation>磁盘将满：剩余不足 {size}。</translation>
  </message>
  <message>
   <source>The driver does not answer. Reconnect the device, or restart the computer.</source>
   <translation>驱动无响应。请重新连接设备，或重启电脑。</translation>
  </message>
  <message>
   <source>The driver failed ({cause}). Install it again.</source>
   <translation>驱动出错（{cause}）。请重新安装。</translation>
  </message>
  <message>
   <source>The earlier part could not come along. Recover it later as {path}.</source>
   <translation>较早的部分未能一并转移。请稍后恢复：{path}。</translation>
  </message>
  <message>
   <source>The edits in {kept} were merged into {path}.</source>
   <translation>{kept} 中的修改已合并到 {path}。</translation>
  </message>
  <message>
   <source>The experiment needs at least {seconds:g} s of usable pulse. Choose a longer range.</source>
   <translation>该实验需要至少 {seconds:g} s 可用的脉搏。请选择更长的范围。</translation>
  </message>
  <message>
   <source>The extension of {path} chooses the format. Use one of: {known}</source>
   <translation>格式由 {path} 的扩展名决定。请使用以下之一：{known}</translation>
  </message>
  <message>
   <source>The file gives {own:.6g} Hz; {given:.6g} Hz was used, as asked.</source>
   <translation>文件给出的是 {own:.6g} Hz；已按要求使用 {given:.6g} Hz。</translation>
  </message>
  <message>
   <source>The file has {count:,} rows; Excel shows only the first 1,048,576.</source>
   <translation>文件有 {count:,} 行；Excel 只显示前 1,048,576 行。</translation>
  </message>
  <message>
   <source>The file holds no samples to replay. Choose another.</source>
   <translation>文件中没有可回放的数据。请另选一个。</translation>
  </message>
  <message>
   <source>The file is cut short. What it holds was read.</source>
   <translation>文件不完整。已读取现有内容。</translation>
  </message>
  <message>
   <source>The file is cut short: {found:,} of {stated:,} records are there.</source>
   <translation>文件不完整：应有 {stated:,} 个数据块，现有 {found:,} 个。</translation>
  </message>
  <message>
   <source>The file is cut short: {found:,} of {stated:,} samples are there.</source>
   <translation>文件不完整：应有 {stated:,} 个采样点，实有 {found:,} 个。</translation>
  </message>
  <message>
   <source>The file name has no field {field}. Use: {known}.</source>
   <translation>文件名模板不支持字段 {field}。可用：{known}。</translation>
  </message>
  <message>
   <source>The file states {stated:.6g} Hz, but its time stamps give {rate:.6g} Hz. The stamps were used.</source>
   <translation>文件注明 {stated:.6g} Hz，但时间戳对应 {rate:.6g} Hz。已采用时间戳。</translation>
  </message>
  <message>
   <source>The file's 0 s is the first sample, at {time:.3f} s in the session.</source>
   <translation>文件的 0 s 是第一个采样点，对应记录中的 {time:.3f} s。</translation>
  </message>
  <message>
   <source>The file's name must end in {suffix}.</source>
   <translation>文件名须以 {suffix} 结尾。</translation>
  </message>
  <message>
   <source>The first number, {stamp}, was taken as the start time.</source>
   <translation>第一个数 {stamp} 被当作开始时间。</translation>
  </message>
  <message>
   <source>The first of these readings is assumed. If your firmware sends the second, use --reading 2.</source>
   <translation>已假定为以下第一种解读方式。如果固件发送的是第二种，请使用 --reading 2。</translation>
  </message>
  <message>
   <source>The folder or disk of {path} is not there. Reconnect it or choose another folder.</source>
   <translation>找不到 {path} 所在的文件夹或磁盘。请重新连接，或另选文件夹。</translation>
  </message>
  <message>
   <source>The folder's disk is not there. Reconnect it or choose another folder.</source>
   <translation>找不到文件夹所在的磁盘。请重新连接，或另选文件夹。</translation>
  </message>
  <message>
   <source>The four components are the published method, started afresh on this range.</source>
   <translation>四个分量均采用论文方法，在此范围上重新计算。</translation>
  </message>
  <message>
   <source>The frame ends in a checksum of an unknown kind, which is not checked.</source>
   <translation>帧以未知类型的校验和结尾，不作校验。</translation>
  </message>
  <message>
   <source>The frames vary in length, or many are damaged. Send frames of one fixed length.</source>
   <translation>帧的长度不一，或有许多帧已损坏。请发送固定长度的帧。</translation>
  </message>
  <message>
   <source>The header counts {stated:,} records; all {found:,} were read.</source>
   <translation>文件头称有 {stated:,} 个数据块；已读取全部 {found:,} 个。</translation>
  </message>
  <message>
   <source>The header has {named} names but the rows have {found} cells, as when a comma is both the separator and the decimal mark. Name every column, or save the file with semicolons or tabs.</source>
   <translation>表头有 {named} 个名称，而数据行有 {found} 个单元格，可能是逗号同时用作分隔符和小数点。请为每列命名，或改用分号或制表符分隔保存。</translation>
  </message>
  <message>
   <source>The header was read as {name}.</source>
   <translation>头文件按 {name} 读取。</translation>
  </message>
  <message>
   <source>The hex bytes that close every frame.</source>
   <translation>每帧末尾的十六进制字节。</translation>
  </message>
  <message>
   <source>The hex bytes that open every frame.</source>
   <translation>每帧开头的十六进制字节。</translation>
  </message>
  <message>
   <source>The intervals are those of {name}, in milliseconds.</source>
   <translation>间期取自 {name}，单位为毫秒。</translation>
  </message>
  <message>
   <source>The label ends at {end:g} s, not after its start at {start:g} s.</source>
   <translation>标注终点 {end:g} s 不晚于其起点 {start:g} s。</translation>
  </message>
  <message>
   <source>The label from {start:g} to {end:g} s is outside the session, which lasts {length:g} s. Check the session and the unit of time.</source>
   <translation>{start:g} 至 {end:g} s 的标注超出了记录范围（记录长 {length:g} s）。请检查所选记录和时间单位。</translation>
  </message>
  <message>
   <source>The last part of the recording is only in memory. Closing now loses it.</source>
   <translation>记录的最后一部分只保存在内存中。现在关闭将丢失这部分数据。</translation>
  </message>
  <message>
   <source>The line "{line}" can be read in more than one way.</source>
   <translation>“{line}”这一行有多种读法。</translation>
  </message>
  <message>
   <source>The line pattern has {count} numbers. Make them agree.</source>
   <translation>行模板中有 {count} 个数字。请使两者一致。</translation>
  </message>
  <message>
   <source>The lines have no fixed form. Print the same values in the same order on every line.</source>
   <translation>各行没有固定的格式。请在每一行按相同顺序输出相同的量。</translation>
  </message>
  <message>
   <source>The links' constant delay has not been measured, and may add tens of milliseconds either way.</source>
   <translation>链路的固定延迟尚未测量，可能带来正负数十毫秒的偏差。</translation>
  </message>
  <message>
   <source>The live view and new analyses now use the profile {path}.</source>
   <translation>实时显示和此后的分析将使用参数文件 {path}。</translation>
  </message>
  <message>
   <source>The lower cut-off must lie below the upper one. The last filter still applies.</source>
   <translation>下截止频率必须低于上截止频率。仍沿用上一次的滤波器。</translation>
  </message>
  <message>
   <source>The mask is longer than the frame. Shorten it, or skip more bytes.</source>
   <translation>掩码比帧还长。请缩短掩码，或跳过更多字节。</translation>
  </message>
  <message>
   <source>The mean ± SD of the usable beats that are not ectopic, aligned on the R peak, the J wave or a pulse's steepest point. A pulse is measured from its onset's level.</source>
   <translation>可用的非异位心搏的均值 ± 标准差，按 R 峰、J 波或脉搏的最陡点对齐。脉搏以其起点的水平为零。</translation>
  </message>
  <message>
   <source>The measurements are in {path}.</source>
   <translation>测量值已写入 {path}。</translation>
  </message>
  <message>
   <source>The method cannot work with these parameters ({cause}). Change or reset them.</source>
   <translation>该方法无法使用这些参数（{cause}）。请修改或重置。</translation>
  </message>
  <message>
   <source>The name of a WFDB record may hold only A to Z, digits, - and _. Choose another name.</source>
   <translation>WFDB 记录名只能包含英文字母、数字、- 和 _。请另取名称。</translation>
  </message>
  <message>
   <source>The newest signal is only in memory until then.</source>
   <translation>在此之前，最新的信号只保存在内存中。</translation>
  </message>
  <message>
   <source>The noise is flat or too short. Choose another file, or generated noise.</source>
   <translation>噪声平直或太短。请另选文件，或使用程序生成的噪声。</translation>
  </message>
  <message>
   <source>The noise is generated, in bursts of 0.5–8 Hz; the paper used recorded electrode motion.</source>
   <translation>噪声由程序生成，为 0.5–8 Hz 的阵发噪声；论文使用的是实测的电极运动噪声。</translation>
  </message>
  <message>
   <source>The noise is generated: baseline wander and muscle noise of equal power.</source>
   <translation>噪声由程序生成：功率相等的基线漂移和肌电噪声。</translation>
  </message>
  <message>
   <source>The noise is {name}, the first channel of {file}.</source>
   <translation>噪声为 {file} 的第一个通道 {name}。</translation>
  </message>
  <message>
   <source>The noise table needs a pulse (PPG) channel, and the session has none.</source>
   <translation>噪声表需要脉搏（PPG）通道，而该记录中没有。</translation>
  </message>
  <message>
   <source>The noise table needs a pulse sampled at {rate:g} Hz or more.</source>
   <translation>噪声表需要采样率不低于 {rate:g} Hz 的脉搏。</translation>
  </message>
  <message>
   <source>The packet counter does not advance as the rig describes. Check it in the packet inspector.</source>
   <translation>包计数器的递增方式与设备配置不符。请在数据包查看器中检查。</translation>
  </message>
  <message>
   <source>The packet has no such column. Check its columns.</source>
   <translation>数据包中没有这一列。请检查其列数。</translation>
  </message>
  <message>
   <source>The pauses between its blocks are of unknown length. Each was made a gap of 1 s.</source>
   <translation>各数据块之间的停顿时长未知，每处均按 1 s 的缺失段处理。</translation>
  </message>
  <message>
   <source>The protocol is not saved. Discard the changes?</source>
   <translation>方案尚未保存。要放弃更改吗？</translation>
  </message>
  <message>
   <source>The published method on the first {minutes:g} min of each recording.</source>
   <translation>对每个记录的前 {minutes:g} 分钟使用论文方法。</translation>
  </message>
  <message>
   <source>The published method's clustering of the {component} component over {range}.</source>
   <translation>论文方法对 {range} 内“{component}”分量的聚类。</translation>
  </message>
  <message>
   <source>The pulse is from {range}, in the longest usable stretch.</source>
   <translation>脉搏取自 {range}，位于最长的可用片段内。</translation>
  </message>
  <message>
   <source>The pulse is from {range}, which is not all usable. Select a clean stretch.</source>
   <translation>脉搏取自 {range}，其中有不可用的部分。请选取一段干净的信号。</translation>
  </message>
  <message>
   <source>The range is empty. Choose a start before the end, within 0 to {end:.3f} s.</source>
   <translation>范围为空。起点须早于终点，且都在 0 至 {end:.3f} s 之内。</translation>
  </message>
  <message>
   <source>The range must start before it ends.</source>
   <translation>范围的起点须早于终点。</translation>
  </message>
  <message>
   <source>The rates differ. Read the record with smooth_frames=False to get every sample.</source>
   <translation>各通道采样率不同。读取时请使用 smooth_frames=False，以获得全部采样点。</translation>
  </message>
  <message>
   <source>The reason that a bad label gets</source>
   <translation>标注为差时所附的原因</translation>
  </message>
  <message>
   <source>The record's file {name} is missing. Put it in the same folder.</source>
   <translation>缺少该记录的文件 {name}。请将其放在同一文件夹中。</translation>
  </message>
  <message>
   <source>The recording is kept, and listed for recovery.</source>
   <translation>已采集的数据已保留，并列入待恢复列表。</translation>
  </message>
  <message>
   <source>The recording was paused and resumed. Its segments are joined end to end, at markers.</source>
   <translation>采集曾暂停后继续。各段已首尾相接，接合处有事件标记。</translation>
  </message>
  <message>
   <source>The recording {path} ended before it had saved any signal.</source>
   <translation>记录 {path} 在保存任何信号之前就已结束。</translation>
  </message>
  <message>
   <source>The report is in {path}.</source>
   <translation>报告已保存到 {path}。</translation>
  </message>
  <message>
   <source>The rhythm is irregular for {percent:.0f} % of the usable time, as in fibrillation, so HRV does not mean what it usually does. This is no diagnosis.</source>
   <translation>可用时间中有 {percent:.0f} % 心律不规则（类似房颤），因此 HRV 不具有通常的含义。这不是诊断。</translation>
  </message>
  <message>
   <source>The rig says {rate:g} Hz. Check the rate and the columns.</source>
   <translation>设备配置中为 {rate:g} Hz。请检查采样率和列数。</translation>
  </message>
  <message>
   <source>The same stretch of every recording: its name, start and end.</source>
   <translation>每个记录中的同一时段：名称、起点和终点。</translation>
  </message>
  <message>
   <source>The sample rate must be a number above 0 Hz, not {rate}.</source>
   <translation>采样率须为大于 0 Hz 的数，不能是 {rate}。</translation>
  </message>
  <message>
   <source>The sample rate, {rate:.6g} Hz, was taken from "{line}". If that is wrong, give the rate (--rate HZ).</source>
   <translation>采样率 {rate:.6g} Hz 取自“{line}”。如有误，请给出采样率（--rate HZ）。</translation>
  </message>
  <message>
   <source>The samples are not numbers. Pass one channel's values alone.</source>
   <translation>采样值不是数字。请只传入一个通道的数值。</translation>
  </message>
  <message>
   <source>The samples from {start} to {end} came only after a pause, and may belong up to {seconds:.1f} s later.</source>
   <translation>{start} 至 {end} 的采样点在暂停之后才到达，其真实时间最多可能晚 {seconds:.1f} 秒。</translation>
  </message>
  <message>
   <source>The samples have the shape {shape}. Pass one channel at a time.</source>
   <translation>采样数据的形状为 {shape}。请每次只传入一个通道。</translation>
  </message>
  <message>
   <source>The samples of {name} have the shape {shape}. Give one signal.</source>
   <translation>{name} 的采样点形状为 {shape}。请只提供一路信号。</translation>
  </message>
  <message>
   <source>The segments' times do not follow one another, so the segments were joined end to end.</source>
   <translation>各段的时间前后不衔接，因此已将各段首尾相接。</translation>
  </message>
  <message>
   <source>The selection is too long. Select a second or two with one event in the middle.</source>
   <translation>选区过长。请选取一两秒，使单个事件位于中间。</translation>
  </message>
  <message>
   <source>The sensor does not answer. Close any Polar app, or turn on Pair in the rig.</source>
   <translation>传感器无应答。请关闭所有 Polar 应用，或在设备配置中打开“配对”。</translation>
  </message>
  <message>
   <source>The sensor has four columns. Choose 1 to 4.</source>
   <translation>该传感器有四列。请选择 1 至 4。</translation>
  </message>
  <message>
   <source>The sensor is connected but sends nothing. Check that it is worn, and wet a chest strap.</source>
   <translation>传感器已连接但未发送数据。请确认已佩戴；心率带需润湿。</translation>
  </message>
  <message>
   <source>The sensor is on its charger. Take it off.</source>
   <translation>传感器正在充电座上。请将其取下。</translation>
  </message>
  <message>
   <source>The sensor refuses to start (status {status}). Check its kind and rate in the rig, and its firmware.</source>
   <translation>传感器拒绝启动（状态 {status}）。请检查设备配置中的类型和采样率，以及其固件。</translation>
  </message>
  <message>
   <source>The sensor sends a frame format that is not supported. Check its kind in the rig.</source>
   <translation>传感器发送的帧格式不受支持。请检查设备配置中的类型。</translation>
  </message>
  <message>
   <source>The sensor sends nothing. Check that it is on and running its firmware, or give its start command.</source>
   <translation>传感器没有发送任何数据。请确认它已开机并在运行固件，或给出它的启动命令。</translation>
  </message>
  <message>
   <source>The sensor sends text with too few numbers, such as {line!r}. Check its wiring.</source>
   <translation>传感器发送的文本中数字太少，例如 {line!r}。请检查接线。</translation>
  </message>
  <message>
   <source>The sensor sent too little to measure its rate. Make it send without pause.</source>
   <translation>传感器发送的数据太少，无法测量采样率。请让它连续发送。</translation>
  </message>
  <message>
   <source>The sensor stopped measuring. Check that it is worn, and its battery.</source>
   <translation>传感器已停止测量。请检查佩戴情况和电池。</translation>
  </message>
  <message>
   <source>The session does not hold the patient's name from its EDF file, so markers may still show it. Export from the EDF file itself, or add the name to the subject first.</source>
   <translation>该记录未保存其 EDF 文件中的患者姓名，因此标记中可能仍有该姓名。请直接从 EDF 文件导出，或先把姓名加入受试者一栏。</translation>
  </message>
  <message>
   <source>The session has no ECG channel or strap to compare the rate with.</source>
   <translation>该记录没有可用于对比心率的心电通道或心率带。</translation>
  </message>
  <message>
   <source>The session has no ECG channel or strap, so there are no R peaks, coverage or errors.</source>
   <translation>该记录没有心电通道或心率带，因此没有 R 峰、覆盖率和误差。</translation>
  </message>
  <message>
   <source>The session has no finger clip (role ppg_finger), ECG or strap to compare the rate with.</source>
   <translation>该记录没有可用于对比心率的指夹（信号类型 ppg_finger）、心电或心率带。</translation>
  </message>
  <message>
   <source>The session has no pulse, BCG or ECG signal, so there are no results.</source>
   <translation>该记录没有脉搏、心冲击或心电信号，因此没有结果。</translation>
  </message>
  <message>
   <source>The session has no second sensor, ECG or strap to serve as the reference.</source>
   <translation>该记录没有可作参考的第二个传感器、心电或心率带。</translation>
  </message>
  <message>
   <source>The session is simulated.</source>
   <translation>该记录为模拟数据。</translation>
  </message>
  <message>
   <source>The session now has {now} labels; it had {before}.</source>
   <translation>该记录现有 {now} 条标注，原有 {before} 条。</translation>
  </message>
  <message>
   <source>The session of the edits in {path} is not in that folder. Put the two together.</source>
   <translation>{path} 中的修改所属的记录不在该文件夹中。请把两者放在一起。</translation>
  </message>
  <message>
   <source>The session {name} stands for it.</source>
   <translation>已由记录 {name} 代表。</translation>
  </message>
  <message>
   <source>The signal repeats every {count} samples: mains hum, or several signals in turn.</source>
   <translation>信号每 {count} 个样本重复一次：可能是工频干扰，也可能是多路信号轮流发送。</translation>
  </message>
  <message>
   <source>The stamps of {name} are times of arrival, so its beats may be up to 1 s late.</source>
   <translation>{name} 的时间戳是到达时间，因此其心搏最多可能晚 1 s。</translation>
  </message>
  <message>
   <source>The start date was left unknown.</source>
   <translation>开始日期记为未知。</translation>
  </message>
  <message>
   <source>The start of {path} is damaged. Keep the file, and report this.</source>
   <translation>{path} 的开头已损坏。请保留该文件并反馈此问题。</translation>
  </message>
  <message>
   <source>The start, "{text}", is not a whole date, and was left unknown.</source>
   <translation>开始时间“{text}”不是完整的日期，因此保持未知。</translation>
  </message>
  <message>
   <source>The step must be at least one sample long.</source>
   <translation>步长不得小于一个采样间隔。</translation>
  </message>
  <message>
   <source>The stored analysis cannot be read. Analyse the session again.</source>
   <translation>无法读取已存的分析结果。请重新分析该记录。</translation>
  </message>
  <message>
   <source>The stored analysis is from a newer PulseBench. Update, or analyse again.</source>
   <translation>已存的分析结果来自更新版本的 PulseBench。请升级，或重新分析。</translation>
  </message>
  <message>
   <source>The stored analysis is outdated. Labels and beat edits are kept.</source>
   <translation>保存的分析已过时。标注和心搏修改仍然保留。</translation>
  </message>
  <message>
   <source>The strap finds no heartbeat. Wet its electrodes and tighten it.</source>
   <translation>心率带未检测到心跳。请润湿电极并系紧。</translation>
  </message>
  <message>
   <source>The sync bytes never occur. Look for what every frame begins with, and check the baud rate.</source>
   <translation>始终未出现帧头。请查看每帧以什么开头，并检查波特率。</translation>
  </message>
  <message>
   <source>The sync bytes recur every {found} bytes, but this layout has {described}.</source>
   <translation>帧头每 {found} 字节出现一次，但此格式的帧长为 {described}。</translation>
  </message>
  <message>
   <source>The table is written as CSV. Give a name that ends in .csv.</source>
   <translation>表格保存为 CSV。文件名请以 .csv 结尾。</translation>
  </message>
  <message>
   <source>The table of measurements is on the clipboard.</source>
   <translation>测量表已复制到剪贴板。</translation>
  </message>
  <message>
   <source>The template is {formula}.</source>
   <translation>模板为 {formula}。</translation>
  </message>
  <message>
   <source>The terminal, such as ai0.</source>
   <translation>接线端子，如 ai0。</translation>
  </message>
  <message>
   <source>The text was read as {name}. If it looks wrong, give the encoding (--encoding), or save the file as UTF-8.</source>
   <translation>文本按 {name} 读取。如显示有误，请给出编码（--encoding），或将文件另存为 UTF-8。</translation>
  </message>
  <message>
   <source>The time column starts at {time}, which is 0:00 in the session.</source>
   <translation>时间列从 {time} 开始，对应记录中的 0:00。</translation>
  </message>
  <message>
   <source>The time column {name} states no unit, and its step of {step:.4g} fits more than one.</source>
   <translation>时间列 {name} 未注明单位，其步长 {step:.4g} 符合多种单位。</translation>
  </message>
  <message>
   <source>The time column {name} states no unit. It was read as {unit}, which gives {rate:.4g} Hz; if that is wrong, give the unit (--time-unit).</source>
   <translation>时间列 {name} 未注明单位。已按 {unit} 读取，对应 {rate:.4g} Hz；如不正确，请指定单位（--time-unit）。</translation>
  </message>
  <message>
   <source>The time stamps are uneven (steps of {low:.4g} to {high:.4g} ms). Each sample keeps its own time; the mean rate is {rate:.6g} Hz.</source>
   <translation>时间戳不均匀（间隔 {low:.4g} 至 {high:.4g} ms）。各采样点保留自身的时间；平均采样率为 {rate:.6g} Hz。</translation>
  </message>
  <message>
   <source>The time stamps are uneven: they scatter by {scatter:.3g} ms about a steady {rate:.6g} Hz. They were taken as arrival times, and the samples were spaced evenly.</source>
   <translation>时间戳不均匀：相对于稳定的 {rate:.6g} Hz 有 {scatter:.3g} ms 的抖动。已将其视为到达时间，采样点按等间隔排列。</translation>
  </message>
  <message>
   <source>The time stamps could not be used, so the rows were taken as evenly spaced.</source>
   <translation>时间戳无法使用，各行已按等间隔处理。</translation>
  </message>
  <message>
   <source>The time stamps do not follow the intervals, which were laid end to end instead.</source>
   <translation>时间戳与间期不符，因此改为将间期首尾相接。</translation>
  </message>
  <message>
   <source>The times give {own:.6g} Hz; {given:.6g} Hz was used, as asked.</source>
   <translation>按时间计算为 {own:.6g} Hz；已按要求使用 {given:.6g} Hz。</translation>
  </message>
  <message>
   <source>The trend (λ = {value:g}) is taken off all but the rate.</source>
   <translation>除心率外，各指标均已去除趋势（λ = {value:g}）。</translation>
  </message>
  <message>
   <source>The two layers do not disagree anywhere.</source>
   <translation>这两层没有任何分歧。</translation>
  </message>
  <message>
   <source>The two scales are matched by number: a rater's 3, “fairly good”, is the paper's “fair”, and a rater's 2, “fair”, its “poor”. They agree on {share} % of {count} beats.</source>
   <translation>两种等级按数字对应：标注者的 3 级“较好”即论文的“一般”，2 级“一般”即论文的“差”。{count} 个心搏中有 {share} % 等级一致。</translation>
  </message>
  <message>
   <source>The unit of {name} changes between its blocks. Export them one by one.</source>
   <translation>{name} 的单位在各数据块之间不同。请逐块导出。</translation>
  </message>
  <message>
   <source>The unsaved edits of {path} are damaged, so some may be missing. That file is kept as {kept}.</source>
   <translation>{path} 未保存的修改已损坏，可能有所缺失。该文件已保留为 {kept}。</translation>
  </message>
  <message>
   <source>The value {value} may have a decimal mark or a thousands mark. Give the decimal mark (--decimal point or --decimal comma).</source>
   <translation>数值 {value} 中的符号可能是小数点，也可能是千位分隔符。请指定小数点符号（--decimal point 或 --decimal comma）。</translation>
  </message>
  <message>
   <source>The values are</source>
   <translation>数值类型</translation>
  </message>
  <message>
   <source>The values under [{name}] do not work ({cause}). Correct or remove them.</source>
   <translation>[{name}] 下的值无法使用（{cause}）。请更正或删除。</translation>
  </message>
  <message>
   <source>The values were taken as {count} intervals between beats, with a mean of {bpm:.0f} bpm. If they are samples, give the sample rate (--rate HZ).</source>
   <translation>这些数值被当作 {count} 个心搏间期，平均 {bpm:.0f} bpm。如果它们是采样值，请给出采样率（--rate HZ）。</translation>
  </message>
  <message>
   <source>There are no samples to export. Choose other channels or another range.</source>
   <translation>没有可导出的数据。请另选通道或范围。</translation>
  </message>
  <message>
   <source>There are no sessions or importable files in this folder. Record some, or choose another.</source>
   <translation>此文件夹中没有记录或可导入的文件。请先记录，或另选文件夹。</translation>
  </message>
  <message>
   <source>There are no sessions or importable files in {path}.</source>
   <translation>{path} 中没有记录或可导入的文件。</translation>
  </message>
  <message>
   <source>There are no signals. Give at least one.</source>
   <translation>没有信号。请至少提供一个。</translation>
  </message>
  <message>
   <source>There are several serial ports: {ports}. Choose one in the rig.</source>
   <translation>有多个串口：{ports}。请在设备配置中选择一个。</translation>
  </message>
  <message>
   <source>There are too few labels. Label a pulse, BCG or ECG in at least two sessions, with both good and bad spans. Suggestions accepted in bulk do not count.</source>
   <translation>标注太少。请在至少两份记录中标注脉搏、BCG 或 ECG，且好、差片段都要有。批量采纳的建议不计入。</translation>
  </message>
  <message>
   <source>There are {count} fields. Make them agree, or set 0.</source>
   <translation>共有 {count} 个字段。请使两者一致，或设为 0。</translation>
  </message>
  <message>
   <source>There is no Bluetooth Low Energy adapter. Plug one in, or enable it in the system settings.</source>
   <translation>没有低功耗蓝牙适配器。请插入一个，或在系统设置中启用。</translation>
  </message>
  <message>
   <source>There is no USB serial port. Plug the device in; its chip may need a driver (CH340, CP210x or FTDI).</source>
   <translation>没有 USB 串口。请插入设备；其芯片可能需要驱动程序（CH340、CP210x 或 FTDI）。</translation>
  </message>
  <message>
   <source>There is no channel {name}. Choose from: {known}.</source>
   <translation>没有通道 {name}。可选：{known}。</translation>
  </message>
  <message>
   <source>There is no column {name}. Choose from: {known}.</source>
   <translation>没有 {name} 列。可选：{known}。</translation>
  </message>
  <message>
   <source>There is no counter, so lost samples cannot be seen.</source>
   <translation>没有计数器，因此无法发现丢失的样本。</translation>
  </message>
  <message>
   <source>There is no further session in this folder.</source>
   <translation>此文件夹中没有更多记录了。</translation>
  </message>
  <message>
   <source>There is no method {name}. Choose from: {known}.</source>
   <translation>没有方法 {name}。可选：{known}。</translation>
  </message>
  <message>
   <source>There is no protocol {name}. Give a file, or one of: {known}.</source>
   <translation>没有实验方案 {name}。请指定文件，或以下之一：{known}。</translation>
  </message>
  <message>
   <source>There is no rater {name}. Choose from: {known}.</source>
   <translation>没有标注者 {name}。可选：{known}。</translation>
  </message>
  <message>
   <source>There is no setting {name}. Choose from: {known}.</source>
   <translation>没有设置项 {name}。可选：{known}。</translation>
  </message>
  <message>
   <source>There is no sheet {name}. Choose from: {known}.</source>
   <translation>没有工作表 {name}。可选：{known}。</translation>
  </message>
  <message>
   <source>There is no signal in this range. Choose another.</source>
   <translation>此范围内没有信号。请另选范围。</translation>
  </message>
  <message>
   <source>There is no such setting.</source>
   <translation>没有这项设置。</translation>
  </message>
  <message>
   <source>There is no unfinished recording for {path}. Check the name and the disk.</source>
   <translation>{path} 没有未完成的记录。请检查名称和磁盘。</translation>
  </message>
  <message>
   <source>There is nothing to export yet. Choose a panel that shows a result.</source>
   <translation>暂无可导出的内容。请选择已显示结果的面板。</translation>
  </message>
  <message>
   <source>There is too little pulse. Choose at least {seconds:g} s without gaps.</source>
   <translation>脉搏信号太短。请选取至少 {seconds:g} s 无缺失的片段。</translation>
  </message>
  <message>
   <source>These bytes are text. Set the format to text.</source>
   <translation>这些字节是文本。请将格式设为文本。</translation>
  </message>
  <message>
   <source>These bytes of the frame, counted from 0, never changed and are not recorded: {places}.</source>
   <translation>帧中的以下字节（从 0 数起）始终未变，不予记录：{places}。</translation>
  </message>
  <message>
   <source>These columns are not intervals, and were left out: {names}.</source>
   <translation>以下各列不是间期，已略去：{names}。</translation>
  </message>
  <message>
   <source>These frames fit the checksum {name}, starting at {first}.</source>
   <translation>这些帧符合校验方式 {name}，起始位置为 {first}。</translation>
  </message>
  <message>
   <source>These have no sample rate and were left out: {names}.</source>
   <translation>以下变量没有采样率，已略去：{names}。</translation>
  </message>
  <message>
   <source>These layers have no labelled time in common.</source>
   <translation>这两层没有共同标注的时段。</translation>
  </message>
  <message>
   <source>These packets need at least {needed:.0f} baud at this rate.</source>
   <translation>在此采样率下，这种数据包至少需要 {needed:.0f} 的波特率。</translation>
  </message>
  <message>
   <source>They agree on {percent:.1f} % of the {time} that both judged, summed over channels.</source>
   <translation>在双方都作过判断的 {time}（各通道合计）中，有 {percent:.1f} % 一致。</translation>
  </message>
  <message>
   <source>This Bluetooth adapter's packets are too small for the sensor. Use a Bluetooth 5 adapter.</source>
   <translation>此蓝牙适配器的数据包对该传感器来说太小。请使用蓝牙 5 适配器。</translation>
  </message>
  <message>
   <source>This changes only the picture. Beats, measurements and exports do not use it.</source>
   <translation>这只改变显示，不影响心搏、测量和导出。</translation>
  </message>
  <message>
   <source>This column is the counter. Choose another.</source>
   <translation>这一列是计数器。请另选一列。</translation>
  </message>
  <message>
   <source>This condition is set for the whole study. Change it on the study page.</source>
   <translation>此条件是为整个研究设置的。请在研究页面修改。</translation>
  </message>
  <message>
   <source>This delay is between two devices, whose timing is uncertain by {amount}.</source>
   <translation>此延迟跨两台设备，其时间不确定度为 {amount}。</translation>
  </message>
  <message>
   <source>This delay is between two devices, whose timing uncertainty is not known.</source>
   <translation>此延迟跨两台设备，其时间不确定度未知。</translation>
  </message>
  <message>
   <source>This device can record at most {most}. Remove the others.</source>
   <translation>该设备最多采集 {most} 个通道。请移除多余的通道。</translation>
  </message>
  <message>
   <source>This device is simulated in NI MAX, and the session will be marked as simulated.</source>
   <translation>此设备是 NI MAX 模拟的，记录将被标记为模拟。</translation>
  </message>
  <message>
   <source>This format has no missing samples. Gaps, and the rest of the last record, hold the lowest value and are annotated "gap"; other programs may take them for signal.</source>
   <translation>此格式不支持缺失值。缺失段及最后一个数据块的剩余部分以最小值填充，并注释为“gap”；其他软件可能将其当作信号。</translation>
  </message>
  <message>
   <source>This format needs the package {name}. Install PulseBench with its formats extra: pip install ".[formats]"</source>
   <translation>此格式需要 {name} 软件包。请安装 PulseBench 的 formats 扩展：pip install ".[formats]"</translation>
  </message>
  <message>
   <source>This is more than a value holds. Lower it, or widen the values.</source>
   <translation>超出了单个值的位宽。请调低，或增加每个值的字节数。</translation>
  </message>
  <message>
   <source>This is more than the counter holds. Lower it, or set 0.</source>
   <translation>超出了计数器的范围。请调低，或设为 0。</translation>
  </message>
  <message>
   <source>This layout has {size} bytes a frame.</source>
   <translation>此格式每帧 {size} 字节。</translation>
  </message>
  <message>
   <source>This must be a list of tables. Write the heading in double brackets, [[ ]].</source>
   <translation>此项须为表的列表。请用双层方括号 [[ ]] 书写标题。</translation>
  </message>
  <message>
   <source>This must be a number, with no quotes or unit.</source>
   <translation>此项须为数字，不带引号或单位。</translation>
  </message>
  <message>
   <source>This must be a table. Write its heading in single brackets, [ ].</source>
   <translation>此项须为表。请用单层方括号 [ ] 书写标题。</translation>
  </message>
  <message>
   <source>This must be a whole number.</source>
   <translation>此项须为整数。</translation>
  </message>
  <message>
   <source>This must be text. Put it in quotes.</source>
   <translation>此项须为文本。请加上英文引号。</translation>
  </message>
  <message>
   <source>This panel needs a blue and an infrared pulse. The session has no channel with the role {roles}.</source>
   <translation>此面板需要蓝光和红外脉搏。该记录没有信号类型为 {roles} 的通道。</translation>
  </message>
  <message>
   <source>This panel needs a channel with the role bcg, and the session has none.</source>
   <translation>此面板需要信号类型为 bcg 的通道，而该记录中没有。</translation>
  </message>
  <message>
   <source>This panel needs a pulse (PPG) channel, and the session has none.</source>
   <translation>此面板需要脉搏（PPG）通道，而该记录中没有。</translation>
  </message>
  <message>
   <source>This panel needs a pulse (PPG), BCG or ECG channel or a strap, and the session has none.</source>
   <translation>此面板需要脉搏（PPG）、心冲击或心电通道，或心率带，而该记录中都没有。</translation>
  </message>
  <message>
   <source>This panel needs a pulse (PPG), BCG or ECG channel, and the session has none.</source>
   <translation>此面板需要脉搏（PPG）、心冲击或心电通道，而该记录中都没有。</translation>
  </message>
  <message>
   <source>This panel needs conditions, and the session has none. In the traces, name a selection as a condition, or make conditions from markers. Protocol steps count too.</source>
   <translation>此面板需要条件，但记录中没有。请在波形中将选区命名为条件，或由事件标记生成条件。实验步骤也算作条件。</translation>
  </message>
  <message>
   <source>This range is too short for sliding windows of {window:g} s. Shorten them under Parameters.</source>
   <translation>此范围太短，容不下 {window:g} s 的滑动窗口。请在“参数”中缩短窗口。</translation>
  </message>
  <message>
   <source>This recording began on another disk, as {name}, on the same time axis.</source>
   <translation>此次采集最初保存在另一个磁盘上，名为 {name}，两者时间轴相同。</translation>
  </message>
  <message>
   <source>This recording was interrupted. All that had reached the disk is here.</source>
   <translation>此次采集曾被中断。已写入磁盘的数据都在这里。</translation>
  </message>
  <message>
   <source>This rig is from a newer PulseBench. Update the program.</source>
   <translation>此设备配置来自更新版本的 PulseBench。请升级程序。</translation>
  </message>
  <message>
   <source>This session has no waveforms. A strap's intervals are under Lanes, and under Analysis, HRV.</source>
   <translation>此记录没有波形。心率带的间期见“轨道”，以及“分析”中的 HRV。</translation>
  </message>
  <message>
   <source>This session holds only intervals. Export them with --content intervals.</source>
   <translation>此记录只含间期。请用 --content intervals 导出。</translation>
  </message>
  <message>
   <source>This setting is required. Give it a value.</source>
   <translation>此项为必填。请填写。</translation>
  </message>
  <message>
   <source>This view covers only {range}. Select another stretch to see that.</source>
   <translation>此视图只涵盖 {range}。如需查看其他片段，请另行选取。</translation>
  </message>
  <message>
   <source>This view has no table.</source>
   <translation>此视图没有表格。</translation>
  </message>
  <message>
   <source>Three Gaussians</source>
   <translation>三高斯模型</translation>
  </message>
  <message>
   <source>Three files: header, signals, and labels and markers. Values are rounded to 32 bits.</source>
   <translation>共三个文件：头文件、信号、标注与事件标记。数值舍入为 32 位。</translation>
  </message>
  <message>
   <source>Threshold window (s)</source>
   <translation>阈值窗长 (s)</translation>
  </message>
  <message>
   <source>Tick at least one channel.</source>
   <translation>请至少勾选一个通道。</translation>
  </message>
  <message>
   <source>Tick or untick it so that the beats point up. The stored samples do not change.</source>
   <translation>勾选或取消勾选，使搏动朝上。存储的样本不会改变。</translation>
  </message>
  <message>
   <source>Time</source>
   <translation>时间</translation>
  </message>
  <message>
   <source>Time (ms)</source>
   <translation>时间 (ms)</translation>
  </message>
  <message>
   <source>Time (s)</source>
   <translation>时间 (s)</translation>
  </message>
  <message>
   <source>Time column</source>
   <translation>时间列</translation>
  </message>
  <message>
   <source>Time domain</source>
   <translation>时域</translation>
  </message>
  <message>
   <source>Time from J (ms)</source>
   <translation>距 J 点的时间 (ms)</translation>
  </message>
  <message>
   <source>Time from the centre (ms)</source>
   <translation>距中心的时间 (ms)</translation>
  </message>
  <message>
   <source>Time in view</source>
   <translation>显示的时段</translation>
  </message>
  <message>
   <source>Time runs backwards by {step:.6g} s at data row {row}. Sort the rows or split the file there.</source>
   <translation>时间在第 {row} 个数据行倒退了 {step:.6g} s。请将各行排序，或在该处拆分文件。</translation>
  </message>
  <message>
   <source>Timed steps take {length} in all.</source>
   <translation>定时步骤共 {length}。</translation>
  </message>
  <message>
   <source>Times are summed over channels. Suggestions accepted in bulk are left out: nobody judged them.</source>
   <translation>时长为各通道之和。批量采纳的建议未经人工判断，不计入。</translation>
  </message>
  <message>
   <source>Timing</source>
   <translation>时间不确定度</translation>
  </message>
  <message>
   <source>Timing (± ms)</source>
   <translation>时间不确定度 (± ms)</translation>
  </message>
  <message>
   <source>Timing of {device}: {amount}</source>
   <translation>{device} 的时间不确定度：{amount}</translation>
  </message>
  <message>
   <source>To</source>
   <translation>终点</translation>
  </message>
  <message>
   <source>To another folder…</source>
   <translation>恢复到其他文件夹…</translation>
  </message>
  <message>
   <source>To measure, first Shift-drag over a tap or flash that both channels saw.</source>
   <translation>测量前，请先按住 Shift 拖动，选中两个通道都记录到的一次敲击或闪光。</translation>
  </message>
  <message>
   <source>To read it, {remedies}.</source>
   <translation>要读取它，请{remedies}。</translation>
  </message>
  <message>
   <source>Tools</source>
   <translation>工具</translation>
  </message>
  <message>
   <source>Total length: {time}</source>
   <translation>总时长：{time}</translation>
  </message>
  <message>
   <source>Transit time (ms)</source>
   <translation>传导时间 (ms)</translation>
  </message>
  <message>
   <source>Transit time runs from the foot of {name}.</source>
   <translation>传导时间从 {name} 的波足算起。</translation>
  </message>
  <message>
   <source>Triangle height (share of pulse)</source>
   <translation>三角高度（占脉搏幅度的比例）</translation>
  </message>
  <message>
   <source>Triangular element</source>
   <translation>三角结构元素</translation>
  </message>
  <message>
   <source>Triangular, full</source>
   <translation>三角，完整算法</translation>
  </message>
  <message>
   <source>Triangular, simplified</source>
   <translation>三角，简化算法</translation>
  </message>
  <message>
   <source>Try again</source>
   <translation>重试</translation>
  </message>
  <message>
   <source>Trying {baud} baud…</source>
   <translation>正在尝试 {baud} 波特…</translation>
  </message>
  <message>
   <source>Turn over</source>
   <translation>上下翻转</translation>
  </message>
  <message>
   <source>Two copies of {path} differed about the same things. The later work stands; the other is in {kept}.</source>
   <translation>{path} 的两个副本对同一内容有不同修改。以较晚的为准；另一份保留在 {kept} 中。</translation>
  </message>
  <message>
   <source>Two readings fit. Choose the one whose traces and values look right.</source>
   <translation>有两种解读方式都符合。请选择波形和数值看起来正确的一种。</translation>
  </message>
  <message>
   <source>Two readings fit. Choose with --reading, or compare their traces in the window's Add a sensor.</source>
   <translation>有两种解读方式都符合。请用 --reading 选择，或在窗口的“添加传感器”中比较它们的波形。</translation>
  </message>
  <message>
   <source>Two sensors</source>
   <translation>两个传感器</translation>
  </message>
  <message>
   <source>Two signals have the same name. Rename one.</source>
   <translation>两个信号同名。请重命名其中一个。</translation>
  </message>
  <message>
   <source>Type a length as 90 (seconds) or 1:30. A step with no length lasts until Next step is pressed.</source>
   <translation>时长可写作 90（秒）或 1:30。未填时长的步骤持续到按下“下一步”为止。</translation>
  </message>
  <message>
   <source>Type the sample rate as a plain number, such as 250 or 62.5.</source>
   <translation>采样率请只填数字，如 250 或 62.5。</translation>
  </message>
  <message>
   <source>USB-6008: blue and infrared PPG on the moving hand, a finger clip on the still hand, and ECG.</source>
   <translation>USB-6008：运动手上的蓝光和红外脉搏、静止手上的指夹，以及心电。</translation>
  </message>
  <message>
   <source>Undo</source>
   <translation>撤销</translation>
  </message>
  <message>
   <source>Undo all zooming</source>
   <translation>撤销所有缩放</translation>
  </message>
  <message>
   <source>Unexpected error ({cause}). Please report it with the log, {path}.</source>
   <translation>意外错误（{cause}）。请连同日志 {path} 一起反馈。</translation>
  </message>
  <message>
   <source>Unit</source>
   <translation>单位</translation>
  </message>
  <message>
   <source>Unit of time</source>
   <translation>时间单位</translation>
  </message>
  <message>
   <source>Unlabelled</source>
   <translation>未标注部分</translation>
  </message>
  <message>
   <source>Unlabelled time is not taken as good, since the method chose what to leave unlabelled.</source>
   <translation>未标注的时间不视为好，因为哪些时间未标注是由该方法决定的。</translation>
  </message>
  <message>
   <source>Unlabelled time is taken as good.</source>
   <translation>未标注的时段视为好。</translation>
  </message>
  <message>
   <source>Unlikeness taken as bad (× usual)</source>
   <translation>判为差的差异度（× 常值）</translation>
  </message>
  <message>
   <source>Unsure</source>
   <translation>不确定</translation>
  </message>
  <message>
   <source>Unsure (s)</source>
   <translation>不确定 (s)</translation>
  </message>
  <message>
   <source>Until the next marker</source>
   <translation>直到下一个标记</translation>
  </message>
  <message>
   <source>Unusable because</source>
   <translation>不可用的原因</translation>
  </message>
  <message>
   <source>Up and down</source>
   <translation>上下运动</translation>
  </message>
  <message>
   <source>Updating the analysis…</source>
   <translation>正在更新分析…</translation>
  </message>
  <message>
   <source>Upper band edge (Hz)</source>
   <translation>通带上限 (Hz)</translation>
  </message>
  <message>
   <source>Upper cut-off</source>
   <translation>上截止频率</translation>
  </message>
  <message>
   <source>Upper limit
bpm</source>
   <translation>一致性上限
bpm</translation>
  </message>
  <message>
   <source>Upper limit ({unit})</source>
   <translation>一致性上限 ({unit})</translation>
  </message>
  <message>
   <source>Upstroke threshold (share)</source>
   <translation>上升支阈值（比例）</translation>
  </message>
  <message>
   <source>Usable</source>
   <translation>可用率</translation>
  </message>
  <message>
   <source>Usable (%)</source>
   <translation>可用率 (%)</translation>
  </message>
  <message>
   <source>Usable (share)</source>
   <translation>可用 (比例)</translation>
  </message>
  <message>
   <source>Usable for HRV (share)</source>
   <translation>可用于 HRV（比例）</translation>
  </message>
  <message>
   <source>Usable in “{step}”:  {shares}</source>
   <translation>“{step}”的可用率：{shares}</translation>
  </message>
  <message>
   <source>Usable part of a window (share)</source>
   <translation>窗口内可用部分（比例）</translation>
  </message>
  <message>
   <source>Use a profile…</source>
   <translation>使用参数文件…</translation>
  </message>
  <message>
   <source>Use for all of them</source>
   <translation>用于所有这些文件</translation>
  </message>
  <message>
   <source>Use the default settings</source>
   <translation>使用默认设置</translation>
  </message>
  <message>
   <source>Uses Qt {version} and PySide6 under the LGPL, version 3.</source>
   <translation>依据 LGPL 第 3 版使用 Qt {version} 和 PySide6。</translation>
  </message>
  <message>
   <source>Usual change of rate (bpm)</source>
   <translation>心率的常见变化 (bpm)</translation>
  </message>
  <message>
   <source>Usual for the role</source>
   <translation>恢复该类型的默认值</translation>
  </message>
  <message>
   <source>VLF (ms²)</source>
   <translation>VLF (ms²)</translation>
  </message>
  <message>
   <source>Value</source>
   <translation>数值</translation>
  </message>
  <message>
   <source>Value type</source>
   <translation>数值类型</translation>
  </message>
  <message>
   <source>Values are in each recording's own unit, so they compare only if sensor and gain were the same.</source>
   <translation>数值采用各记录自身的单位，仅在传感器和增益相同时才可比较。</translation>
  </message>
  <message>
   <source>Values in each sample or line, recorded or not. 0: just enough for the channels.</source>
   <translation>每个采样点或每行的数值个数，含不采集的。0 表示与通道所需相同。</translation>
  </message>
  <message>
   <source>Values near {levels}.</source>
   <translation>数值约为 {levels}。</translation>
  </message>
  <message>
   <source>Variation (ms)</source>
   <translation>变异 (ms)</translation>
  </message>
  <message>
   <source>Verdicts</source>
   <translation>判定结果</translation>
  </message>
  <message>
   <source>Verdicts against {name}</source>
   <translation>判定结果与 {name} 对比</translation>
  </message>
  <message>
   <source>Verdicts on {name}</source>
   <translation>{name} 的判定结果</translation>
  </message>
  <message>
   <source>Version</source>
   <translation>版本</translation>
  </message>
  <message>
   <source>Version {version}. For research; not a medical device.</source>
   <translation>版本 {version}。仅供科研，不是医疗器械。</translation>
  </message>
  <message>
   <source>View</source>
   <translation>视图</translation>
  </message>
  <message>
   <source>Waiting for data…</source>
   <translation>正在等待数据…</translation>
  </message>
  <message>
   <source>Waiting for the ECG to start, which can take 30 s. Keep the strap on.</source>
   <translation>正在等待心电开始，可能需要 30 秒。请保持佩戴心率带。</translation>
  </message>
  <message>
   <source>Waiting for the first samples. A board restarts when its port is opened.</source>
   <translation>正在等待首批采样点。打开串口时开发板会重启。</translation>
  </message>
  <message>
   <source>Waiting for the pulse wave to start, which can take 30 s.</source>
   <translation>正在等待脉搏波开始，可能需要 30 秒。</translation>
  </message>
  <message>
   <source>Waiting for: {devices}.</source>
   <translation>正在等待：{devices}。</translation>
  </message>
  <message>
   <source>Waveforms and spectra</source>
   <translation>波形与频谱</translation>
  </message>
  <message>
   <source>Weight of a steady rhythm</source>
   <translation>节律平稳性的权重</translation>
  </message>
  <message>
   <source>Western European</source>
   <translation>西欧</translation>
  </message>
  <message>
   <source>What the window and the session call it.</source>
   <translation>在界面和记录中显示的名称。</translation>
  </message>
  <message>
   <source>Wheel</source>
   <translation>滚轮</translation>
  </message>
  <message>
   <source>Where a pulse has no dicrotic notch, the inflection in its place is marked. Width is at half height.</source>
   <translation>脉搏没有重搏切迹时，标出该处的拐点。宽度取半高处。</translation>
  </message>
  <message>
   <source>Where a subject has repeats, their mean counts.</source>
   <translation>同一受试者有重复记录时，取其均值。</translation>
  </message>
  <message>
   <source>Which channel a label applies to</source>
   <translation>标注作用于哪个通道</translation>
  </message>
  <message>
   <source>Which value of each sample, from 1. 0: the next.</source>
   <translation>取每个采样点的第几个值，从 1 起。0 表示下一个。</translation>
  </message>
  <message>
   <source>Whole session</source>
   <translation>整份记录</translation>
  </message>
  <message>
   <source>Whose labels shall be taken from {name}? Ticked are those who worked there last.</source>
   <translation>要从 {name} 合并哪些人的标注？已勾选的是最近在其中标注的人。</translation>
  </message>
  <message>
   <source>Whose labels you are making</source>
   <translation>当前以谁的名义标注</translation>
  </message>
  <message>
   <source>Why unusable</source>
   <translation>不可用的原因</translation>
  </message>
  <message>
   <source>Window</source>
   <translation>窗长</translation>
  </message>
  <message>
   <source>Window (s)</source>
   <translation>窗长 (s)</translation>
  </message>
  <message>
   <source>Windows</source>
   <translation>窗口数</translation>
  </message>
  <message>
   <source>Windows with a rate (%)</source>
   <translation>有心率的窗口 (%)</translation>
  </message>
  <message>
   <source>Windows: {total} ({counts}). Sessions: {sessions}.</source>
   <translation>窗口：{total} 个（{counts}）。记录：{sessions} 份。</translation>
  </message>
  <message>
   <source>Wiring</source>
   <translation>接线方式</translation>
  </message>
  <message>
   <source>With a problem</source>
   <translation>有问题</translation>
  </message>
  <message>
   <source>With differential wiring ai4 to ai7 are the minus pins. Use ai0 to ai3, or rse wiring.</source>
   <translation>差分接线时 ai4 至 ai7 是负端。请使用 ai0 至 ai3，或改用 rse 接线。</translation>
  </message>
  <message>
   <source>With labels and markers. Values are rounded to {bits} bits, and gaps become annotations.</source>
   <translation>含标注和事件标记。数值舍入为 {bits} 位，缺失段转为注释。</translation>
  </message>
  <message>
   <source>Working in the edits…</source>
   <translation>正在应用修改…</translation>
  </message>
  <message>
   <source>Working out the packet…</source>
   <translation>正在分析数据包…</translation>
  </message>
  <message>
   <source>Wrist PPG over Bluetooth at 100 Hz, beside a heart-rate strap.</source>
   <translation>腕部脉搏（蓝牙，100 Hz），同时佩戴心率带。</translation>
  </message>
  <message>
   <source>Wrist baseline</source>
   <translation>腕部基线</translation>
  </message>
  <message>
   <source>Write a PDF report</source>
   <translation>生成 PDF 报告</translation>
  </message>
  <message>
   <source>Write a PDF report…</source>
   <translation>生成 PDF 报告…</translation>
  </message>
  <message>
   <source>Write a UUID of 4 or 32 hex digits, such as FFE1.</source>
   <translation>请填写 4 位或 32 位十六进制 UUID，如 FFE1。</translation>
  </message>
  <message>
   <source>Write a line as the device prints it, with {} in place of each number.</source>
   <translation>请按设备输出的样子写一行，并用 {} 代替每个数字。</translation>
  </message>
  <message>
   <source>Write a whole number, without quotes.</source>
   <translation>请填写整数，不加引号。</translation>
  </message>
  <message>
   <source>Write an address such as A0:9E:1A:12:34:56, or scan for the device.</source>
   <translation>请填写形如 A0:9E:1A:12:34:56 的地址，或扫描设备。</translation>
  </message>
  <message>
   <source>Write bytes as pairs of hex digits, such as A5 5A.</source>
   <translation>每个字节请写成两位十六进制数，如 A5 5A。</translation>
  </message>
  <message>
   <source>Write hex bytes, such as 01 FF, or text, such as text:START\n.</source>
   <translation>请填写十六进制字节（如 01 FF）或文本（如 text:START\n）。</translation>
  </message>
  <message>
   <source>Write the files' names with {fields}, each at most once.</source>
   <translation>请用 {fields} 写出文件名格式，每项最多一次。</translation>
  </message>
  <message>
   <source>Write true or false, without quotes.</source>
   <translation>请填写 true 或 false，不加引号。</translation>
  </message>
  <message>
   <source>Writing the report…</source>
   <translation>正在生成报告…</translation>
  </message>
  <message>
   <source>Writing {name}…</source>
   <translation>正在写入 {name}…</translation>
  </message>
  <message>
   <source>Written {time} by PulseBench {version}.</source>
   <translation>由 PulseBench {version} 于 {time} 生成。</translation>
  </message>
  <message>
   <source>Wrote {path}</source>
   <translation>已写入 {path}</translation>
  </message>
  <message>
   <source>Wrote {path}. The roles and polarities are guesses: check them.</source>
   <translation>已写入 {path}。信号类型和极性均为推测，请核对。</translation>
  </message>
  <message>
   <source>XOR, 1 byte</source>
   <translation>异或，1 字节</translation>
  </message>
  <message>
   <source>You may not open {port}. Join the dialout group, then log in again.</source>
   <translation>无权打开 {port}。请加入 dialout 用户组，然后重新登录。</translation>
  </message>
  <message>
   <source>Your addition {name} to the session is now called {other}, since PulseBench needs its name.</source>
   <translation>您在记录中添加的 {name} 已改名为 {other}，因为 PulseBench 需要使用该名称。</translation>
  </message>
  <message>
   <source>Your labels are safe in the .edits file beside it, and show when it is next opened.</source>
   <translation>您的标注已安全保存在旁边的 .edits 文件中，下次打开时会显示。</translation>
  </message>
  <message>
   <source>Your name or initials</source>
   <translation>您的姓名或缩写</translation>
  </message>
  <message>
   <source>Your thresholds</source>
   <translation>自定义阈值</translation>
  </message>
  <message>
   <source>Zoom</source>
   <translation>缩放</translation>
  </message>
  <message>
   <source>Zoom in</source>
   <translation>放大</translation>
  </message>
  <message>
   <source>Zoom in to 5 minutes or less to see it.</source>
   <translation>放大到 5 分钟以内即可显示。</translation>
  </message>
  <message>
   <source>Zoom in to see the landmarks.</source>
   <translation>放大以查看特征点。</translation>
  </message>
  <message>
   <source>Zoom in. Or drag across a plot, or turn the wheel with Ctrl.</source>
   <translation>放大。也可在图上拖动，或按住 Ctrl 滚动滚轮。</translation>
  </message>
  <message>
   <source>Zoom out</source>
   <translation>缩小</translation>
  </message>
  <message>
   <source>a Bluetooth name, its start, or an address</source>
   <translation>蓝牙名称、名称的开头或地址</translation>
  </message>
  <message>
   <source>a channel to export; may be repeated (default: all)</source>
   <translation>要导出的通道；可重复（默认：全部）</translation>
  </message>
  <message>
   <source>a counter</source>
   <translation>带计数器</translation>
  </message>
  <message>
   <source>a dictionary by channel name</source>
   <translation>以通道名为键的字典</translation>
  </message>
  <message>
   <source>a file's path</source>
   <translation>文件路径</translation>
  </message>
  <message>
   <source>a list of RR intervals to add to the new session</source>
   <translation>要加入新记录的 RR 间期列表</translation>
  </message>
  <message>
   <source>a result of analyze</source>
   <translation>analyze 的结果</translation>
  </message>
  <message>
   <source>a role to include; may be repeated (default: all but other)</source>
   <translation>要包含的信号类型；可重复（默认：除 other 外的全部）</translation>
  </message>
  <message>
   <source>a serial port, such as COM3</source>
   <translation>串口，例如 COM3</translation>
  </message>
  <message>
   <source>a session</source>
   <translation>一份记录</translation>
  </message>
  <message>
   <source>a session, or a file that can be imported</source>
   <translation>记录，或可导入的文件</translation>
  </message>
  <message>
   <source>a.u.</source>
   <translation>a.u.</translation>
  </message>
  <message>
   <source>accepted</source>
   <translation>已采纳</translation>
  </message>
  <message>
   <source>added noise</source>
   <translation>加入的噪声</translation>
  </message>
  <message>
   <source>all</source>
   <translation>全部</translation>
  </message>
  <message>
   <source>all channels</source>
   <translation>所有通道</translation>
  </message>
  <message>
   <source>all others</source>
   <translation>其余全部</translation>
  </message>
  <message>
   <source>all raters</source>
   <translation>所有标注者</translation>
  </message>
  <message>
   <source>all sections but these</source>
   <translation>除这些以外的所有部分</translation>
  </message>
  <message>
   <source>all windows</source>
   <translation>全部窗口</translation>
  </message>
  <message>
   <source>also left out</source>
   <translation>同样剔除</translation>
  </message>
  <message>
   <source>also write tidy.csv: a row for each subject, condition and measure</source>
   <translation>同时写出 tidy.csv：每个受试者、条件和指标一行</translation>
  </message>
  <message>
   <source>analysing</source>
   <translation>正在分析</translation>
  </message>
  <message>
   <source>and {count} more</source>
   <translation>另有 {count} 个</translation>
  </message>
  <message>
   <source>any {role}</source>
   <translation>任一 {role}</translation>
  </message>
  <message>
   <source>as corrected</source>
   <translation>人工修正后</translation>
  </message>
  <message>
   <source>as detected</source>
   <translation>自动检测结果</translation>
  </message>
  <message>
   <source>as printed, and used</source>
   <translation>论文所印，即实际所用</translation>
  </message>
  <message>
   <source>bad</source>
   <translation>差</translation>
  </message>
  <message>
   <source>band-pass {low}–{high} Hz</source>
   <translation>带通 {low}–{high} Hz</translation>
  </message>
  <message>
   <source>baseline</source>
   <translation>基线</translation>
  </message>
  <message>
   <source>battery {percent:.0f} %</source>
   <translation>电量 {percent:.0f} %</translation>
  </message>
  <message>
   <source>beat</source>
   <translation>心搏</translation>
  </message>
  <message>
   <source>behind</source>
   <translation>滞后于</translation>
  </message>
  <message>
   <source>bias</source>
   <translation>偏倚</translation>
  </message>
  <message>
   <source>bias ± 1.96 SD</source>
   <translation>偏倚 ± 1.96 SD</translation>
  </message>
  <message>
   <source>big</source>
   <translation>大端（高字节在前）</translation>
  </message>
  <message>
   <source>binary</source>
   <translation>二进制</translation>
  </message>
  <message>
   <source>bpm</source>
   <translation>bpm</translation>
  </message>
  <message>
   <source>changed parameters</source>
   <translation>参数已修改</translation>
  </message>
  <message>
   <source>checksum ({kind})</source>
   <translation>校验和（{kind}）</translation>
  </message>
  <message>
   <source>choose the time column (--time-column NAME)</source>
   <translation>选择时间列（--time-column NAME）</translation>
  </message>
  <message>
   <source>clean</source>
   <translation>无噪声</translation>
  </message>
  <message>
   <source>clipping</source>
   <translation>削顶</translation>
  </message>
  <message>
   <source>collecting</source>
   <translation>正在收集</translation>
  </message>
  <message>
   <source>condition</source>
   <translation>条件</translation>
  </message>
  <message>
   <source>confirmed</source>
   <translation>已确认</translation>
  </message>
  <message>
   <source>connecting</source>
   <translation>正在连接</translation>
  </message>
  <message>
   <source>consensus</source>
   <translation>共识</translation>
  </message>
  <message>
   <source>contact</source>
   <translation>接触不良</translation>
  </message>
  <message>
   <source>counted</source>
   <translation>已计入</translation>
  </message>
  <message>
   <source>custom</source>
   <translation>自定义</translation>
  </message>
  <message>
   <source>damaged</source>
   <translation>损坏</translation>
  </message>
  <message>
   <source>decimal mark</source>
   <translation>小数点符号</translation>
  </message>
  <message>
   <source>differential</source>
   <translation>差分</translation>
  </message>
  <message>
   <source>does not fit the line pattern</source>
   <translation>不符合行模板</translation>
  </message>
  <message>
   <source>done</source>
   <translation>完成</translation>
  </message>
  <message>
   <source>drawn</source>
   <translation>手动</translation>
  </message>
  <message>
   <source>dual</source>
   <translation>双波长</translation>
  </message>
  <message>
   <source>each span</source>
   <translation>各时段</translation>
  </message>
  <message>
   <source>edges of the symbols</source>
   <translation>符号分界</translation>
  </message>
  <message>
   <source>end of the range</source>
   <translation>范围终点</translation>
  </message>
  <message>
   <source>ended</source>
   <translation>已结束</translation>
  </message>
  <message>
   <source>exporting</source>
   <translation>正在导出</translation>
  </message>
  <message>
   <source>fails</source>
   <translation>不符合</translation>
  </message>
  <message>
   <source>fair</source>
   <translation>一般</translation>
  </message>
  <message>
   <source>fairly good</source>
   <translation>较好</translation>
  </message>
  <message>
   <source>false</source>
   <translation>误检</translation>
  </message>
  <message>
   <source>fault</source>
   <translation>故障</translation>
  </message>
  <message>
   <source>files, or channels of one file, to analyse at once (default: one per core, up to 4)</source>
   <translation>同时分析的文件数，或单个文件的通道数（默认：每个核心一个，最多 4 个）</translation>
  </message>
  <message>
   <source>filter settling</source>
   <translation>滤波器未稳定</translation>
  </message>
  <message>
   <source>filtered</source>
   <translation>滤波后</translation>
  </message>
  <message>
   <source>flat</source>
   <translation>平直</translation>
  </message>
  <message>
   <source>float</source>
   <translation>浮点数</translation>
  </message>
  <message>
   <source>folder for &lt;stem&gt;.json and summary.csv</source>
   <translation>存放 &lt;stem&gt;.json 和 summary.csv 的文件夹</translation>
  </message>
  <message>
   <source>frames</source>
   <translation>帧</translation>
  </message>
  <message>
   <source>from a file…</source>
   <translation>来自文件…</translation>
  </message>
  <message>
   <source>from one window to the next (default: their length)</source>
   <translation>相邻窗口的步长（默认：等于窗长）</translation>
  </message>
  <message>
   <source>from the file</source>
   <translation>取自文件</translation>
  </message>
  <message>
   <source>fused</source>
   <translation>融合</translation>
  </message>
  <message>
   <source>fused errors</source>
   <translation>融合的错误</translation>
  </message>
  <message>
   <source>gap</source>
   <translation>缺失段</translation>
  </message>
  <message>
   <source>gap: {reason}</source>
   <translation>缺失段：{reason}</translation>
  </message>
  <message>
   <source>generated</source>
   <translation>程序生成</translation>
  </message>
  <message>
   <source>give --out S.h5</source>
   <translation>请指定 --out S.h5</translation>
  </message>
  <message>
   <source>give a number of seconds above 0 and up to {most}</source>
   <translation>秒数须大于 0 且不超过 {most}</translation>
  </message>
  <message>
   <source>give the sample rate (--rate HZ)</source>
   <translation>给出采样率（--rate HZ）</translation>
  </message>
  <message>
   <source>give the unit of time (--time-unit s, ms or us)</source>
   <translation>给出时间单位（--time-unit s、ms 或 us）</translation>
  </message>
  <message>
   <source>good</source>
   <translation>好</translation>
  </message>
  <message>
   <source>grade {grade}</source>
   <translation>{grade} 级</translation>
  </message>
  <message>
   <source>half or double rate</source>
   <translation>无法区分半频与倍频</translation>
  </message>
  <message>
   <source>high-pass {hz} Hz</source>
   <translation>高通 {hz} Hz</translation>
  </message>
  <message>
   <source>how long to listen for Bluetooth devices</source>
   <translation>扫描蓝牙设备的时长</translation>
  </message>
  <message>
   <source>how to read a date such as 01/02/2026</source>
   <translation>如何解读 01/02/2026 这样的日期</translation>
  </message>
  <message>
   <source>identity</source>
   <translation>y = x 参考线</translation>
  </message>
  <message>
   <source>imported</source>
   <translation>导入</translation>
  </message>
  <message>
   <source>importing</source>
   <translation>正在导入</translation>
  </message>
  <message>
   <source>in bulk</source>
   <translation>批量采纳</translation>
  </message>
  <message>
   <source>incomplete frame</source>
   <translation>帧不完整</translation>
  </message>
  <message>
   <source>infrared's peak</source>
   <translation>红外谱峰</translation>
  </message>
  <message>
   <source>interference</source>
   <translation>干扰</translation>
  </message>
  <message>
   <source>interference above {limit:.3g}</source>
   <translation>高于 {limit:.3g} 为干扰</translation>
  </message>
  <message>
   <source>interference below</source>
   <translation>以下为干扰</translation>
  </message>
  <message>
   <source>interrupted</source>
   <translation>已中断</translation>
  </message>
  <message>
   <source>irregular rhythm</source>
   <translation>心律不规则</translation>
  </message>
  <message>
   <source>it has more than {limit} channels</source>
   <translation>通道数超过 {limit}</translation>
  </message>
  <message>
   <source>its description fails its checksum</source>
   <translation>其描述信息未通过校验</translation>
  </message>
  <message>
   <source>its structure cannot be followed</source>
   <translation>其结构无法解析</translation>
  </message>
  <message>
   <source>labelled bad</source>
   <translation>标注为差</translation>
  </message>
  <message>
   <source>labelled good</source>
   <translation>标注为好</translation>
  </message>
  <message>
   <source>labels to add, with the columns start_s, end_s and value</source>
   <translation>要添加的标注，须含 start_s、end_s 和 value 列</translation>
  </message>
  <message>
   <source>leave out names, notes, device addresses and dates</source>
   <translation>不含姓名、备注、设备地址和日期</translation>
  </message>
  <message>
   <source>left out</source>
   <translation>不计入</translation>
  </message>
  <message>
   <source>length of a window (default: 5)</source>
   <translation>窗长（默认：5）</translation>
  </message>
  <message>
   <source>line {line}: {problem}</source>
   <translation>第 {line} 行：{problem}</translation>
  </message>
  <message>
   <source>little</source>
   <translation>小端（低字节在前）</translation>
  </message>
  <message>
   <source>loss unknown</source>
   <translation>丢包率未知</translation>
  </message>
  <message>
   <source>lost</source>
   <translation>丢包</translation>
  </message>
  <message>
   <source>low-pass {hz} Hz</source>
   <translation>低通 {hz} Hz</translation>
  </message>
  <message>
   <source>make a gap of whatever is not labelled good</source>
   <translation>将未标注为“好”的部分设为缺失段</translation>
  </message>
  <message>
   <source>mean</source>
   <translation>均值</translation>
  </message>
  <message>
   <source>mean ± SD</source>
   <translation>均值 ± 标准差</translation>
  </message>
  <message>
   <source>missed</source>
   <translation>漏检</translation>
  </message>
  <message>
   <source>missing</source>
   <translation>缺失</translation>
  </message>
  <message>
   <source>motion</source>
   <translation>运动</translation>
  </message>
  <message>
   <source>ms</source>
   <translation>ms</translation>
  </message>
  <message>
   <source>name or number of the time column, or none</source>
   <translation>时间列的名称或序号，或 none</translation>
  </message>
  <message>
   <source>no</source>
   <translation>否</translation>
  </message>
  <message>
   <source>no data</source>
   <translation>无数据</translation>
  </message>
  <message>
   <source>no disk</source>
   <translation>无磁盘</translation>
  </message>
  <message>
   <source>no heartbeat</source>
   <translation>无心跳</translation>
  </message>
  <message>
   <source>no line ending</source>
   <translation>无行结束符</translation>
  </message>
  <message>
   <source>no sample</source>
   <translation>无采样点</translation>
  </message>
  <message>
   <source>no site usable</source>
   <translation>各部位均不可用</translation>
  </message>
  <message>
   <source>no sync bytes</source>
   <translation>无帧头</translation>
  </message>
  <message>
   <source>no usable site</source>
   <translation>没有可用部位</translation>
  </message>
  <message>
   <source>noise</source>
   <translation>噪声</translation>
  </message>
  <message>
   <source>none</source>
   <translation>无</translation>
  </message>
  <message>
   <source>normal</source>
   <translation>正常</translation>
  </message>
  <message>
   <source>not filtered</source>
   <translation>未滤波</translation>
  </message>
  <message>
   <source>not judged yet</source>
   <translation>尚未评估</translation>
  </message>
  <message>
   <source>not labelled good</source>
   <translation>未标注为好</translation>
  </message>
  <message>
   <source>not numbers</source>
   <translation>不是数字</translation>
  </message>
  <message>
   <source>notch {hz:g} Hz</source>
   <translation>陷波 {hz:g} Hz</translation>
  </message>
  <message>
   <source>nothing to compare with</source>
   <translation>没有可比较的参考</translation>
  </message>
  <message>
   <source>nrse</source>
   <translation>非参考单端（nrse）</translation>
  </message>
  <message>
   <source>number the subjects, raters and sessions instead of naming them</source>
   <translation>用编号代替受试者、标注者和记录的名称</translation>
  </message>
  <message>
   <source>of the ten means</source>
   <translation>由十段均值得到</translation>
  </message>
  <message>
   <source>only these, of: {known}</source>
   <translation>只包含这些部分，可选：{known}</translation>
  </message>
  <message>
   <source>opening with {sync}</source>
   <translation>以 {sync} 开头</translation>
  </message>
  <message>
   <source>other</source>
   <translation>其他</translation>
  </message>
  <message>
   <source>other clusters</source>
   <translation>其他类簇</translation>
  </message>
  <message>
   <source>our own methods, or the published ones</source>
   <translation>本软件的方法，或论文发表的方法</translation>
  </message>
  <message>
   <source>overrun</source>
   <translation>溢出</translation>
  </message>
  <message>
   <source>pNN50 (%)</source>
   <translation>pNN50 (%)</translation>
  </message>
  <message>
   <source>parameters, such as thresholds fitted to your labels</source>
   <translation>参数，如根据标注拟合的阈值</translation>
  </message>
  <message>
   <source>part of {name} has been zeroed</source>
   <translation>{name} 的一部分被清零</translation>
  </message>
  <message>
   <source>passes the rule</source>
   <translation>符合规则</translation>
  </message>
  <message>
   <source>premature</source>
   <translation>早搏</translation>
  </message>
  <message>
   <source>print JSON, with every gap, label and marker</source>
   <translation>输出 JSON，含全部缺失段、标注和事件标记</translation>
  </message>
  <message>
   <source>pseudodifferential</source>
   <translation>伪差分</translation>
  </message>
  <message>
   <source>pulse, DTW grades</source>
   <translation>脉搏，DTW 分级</translation>
  </message>
  <message>
   <source>pulse, default method</source>
   <translation>脉搏，默认方法</translation>
  </message>
  <message>
   <source>pulse, paper method</source>
   <translation>脉搏，论文方法</translation>
  </message>
  <message>
   <source>quality rule</source>
   <translation>质量规则</translation>
  </message>
  <message>
   <source>rate of every window (default: 250)</source>
   <translation>各窗口的采样率（默认：250）</translation>
  </message>
  <message>
   <source>raw</source>
   <translation>原始</translation>
  </message>
  <message>
   <source>reading</source>
   <translation>正在读取</translation>
  </message>
  <message>
   <source>reading other programs' files</source>
   <translation>读取其他软件的文件</translation>
  </message>
  <message>
   <source>real</source>
   <translation>真实</translation>
  </message>
  <message>
   <source>repeated</source>
   <translation>已重做</translation>
  </message>
  <message>
   <source>replace a report that exists</source>
   <translation>覆盖已有报告</translation>
  </message>
  <message>
   <source>replace results that exist</source>
   <translation>覆盖已有结果</translation>
  </message>
  <message>
   <source>replace the output if it exists</source>
   <translation>若输出文件已存在则覆盖</translation>
  </message>
  <message>
   <source>replace the rig if it exists</source>
   <translation>若设备配置文件已存在则替换</translation>
  </message>
  <message>
   <source>restart</source>
   <translation>重启</translation>
  </message>
  <message>
   <source>role of a channel; may be repeated</source>
   <translation>通道的信号类型；可重复</translation>
  </message>
  <message>
   <source>rse</source>
   <translation>单端（rse）</translation>
  </message>
  <message>
   <source>rse: each signal against GND. differential: ai0 against ai4, ai1 against ai5, and so on.</source>
   <translation>单端（rse）：各信号以 GND 为参考。差分：ai0 对 ai4，ai1 对 ai5，依此类推。</translation>
  </message>
  <message>
   <source>s</source>
   <translation>s</translation>
  </message>
  <message>
   <source>sample rate too low</source>
   <translation>采样率过低</translation>
  </message>
  <message>
   <source>sample rate, where the file has none or a wrong one</source>
   <translation>采样率，用于文件未给出或给错的情况</translation>
  </message>
  <message>
   <source>samples</source>
   <translation>采样点</translation>
  </message>
  <message>
   <source>samples of a signal, or intervals between beats</source>
   <translation>信号的采样值，或心搏间期</translation>
  </message>
  <message>
   <source>say that the values are intervals between beats (--values intervals)</source>
   <translation>说明这些数值是心搏间期（--values intervals）</translation>
  </message>
  <message>
   <source>second difference</source>
   <translation>二阶差分</translation>
  </message>
  <message>
   <source>segments</source>
   <translation>片段</translation>
  </message>
  <message>
   <source>selection, {range}</source>
   <translation>选区，{range}</translation>
  </message>
  <message>
   <source>send this first: hex, or text:START\n</source>
   <translation>先发送此内容：十六进制，或 text:START\n</translation>
  </message>
  <message>
   <source>session time at which that list begins</source>
   <translation>该列表开始的记录时间</translation>
  </message>
  <message>
   <source>sessions, files that can be imported, or a study's folder</source>
   <translation>记录、可导入的文件或研究文件夹</translation>
  </message>
  <message>
   <source>sessions, or folders that hold them</source>
   <translation>记录，或存放记录的文件夹</translation>
  </message>
  <message>
   <source>sheet of a workbook</source>
   <translation>工作簿中的工作表</translation>
  </message>
  <message>
   <source>signed</source>
   <translation>有符号整数</translation>
  </message>
  <message>
   <source>silent</source>
   <translation>设备无数据</translation>
  </message>
  <message>
   <source>simulated</source>
   <translation>模拟</translation>
  </message>
  <message>
   <source>sites not aligned</source>
   <translation>部位间未对齐</translation>
  </message>
  <message>
   <source>skipped</source>
   <translation>已跳过</translation>
  </message>
  <message>
   <source>start of line not seen</source>
   <translation>未收到行首</translation>
  </message>
  <message>
   <source>start of the range, which becomes 0 s</source>
   <translation>范围起点，导出后为 0 s</translation>
  </message>
  <message>
   <source>strap</source>
   <translation>心率带</translation>
  </message>
  <message>
   <source>streaming</source>
   <translation>正在传输</translation>
  </message>
  <message>
   <source>strong</source>
   <translation>强分量</translation>
  </message>
  <message>
   <source>suggested</source>
   <translation>建议</translation>
  </message>
  <message>
   <source>taken as good</source>
   <translation>视为好</translation>
  </message>
  <message>
   <source>tangent</source>
   <translation>切线</translation>
  </message>
  <message>
   <source>template</source>
   <translation>模板</translation>
  </message>
  <message>
   <source>ten means</source>
   <translation>十段均值</translation>
  </message>
  <message>
   <source>text</source>
   <translation>文本</translation>
  </message>
  <message>
   <source>text encoding, such as gbk or cp1252</source>
   <translation>文本编码，如 gbk 或 cp1252</translation>
  </message>
  <message>
   <source>the end</source>
   <translation>结尾</translation>
  </message>
  <message>
   <source>the file to read</source>
   <translation>要读取的文件</translation>
  </message>
  <message>
   <source>the file to write</source>
   <translation>要写入的文件</translation>
  </message>
  <message>
   <source>the method that finds the beats</source>
   <translation>检测心搏的方法</translation>
  </message>
  <message>
   <source>the new session; leave out to add --labels to the session FILE</source>
   <translation>新记录；省略则将 --labels 添加到记录 FILE 中</translation>
  </message>
  <message>
   <source>the report to write</source>
   <translation>要生成的报告</translation>
  </message>
  <message>
   <source>the rig to write</source>
   <translation>要写入的设备配置文件</translation>
  </message>
  <message>
   <source>the sample rate of {name} would be {rate:g} Hz</source>
   <translation>{name} 的采样率将为 {rate:g} Hz</translation>
  </message>
  <message>
   <source>this cannot be empty</source>
   <translation>此项不能为空</translation>
  </message>
  <message>
   <source>to</source>
   <translation>至</translation>
  </message>
  <message>
   <source>too few usable intervals</source>
   <translation>可用间期太少</translation>
  </message>
  <message>
   <source>too short</source>
   <translation>过短</translation>
  </message>
  <message>
   <source>trend</source>
   <translation>趋势</translation>
  </message>
  <message>
   <source>trough</source>
   <translation>波谷</translation>
  </message>
  <message>
   <source>try only this baud rate</source>
   <translation>只尝试此波特率</translation>
  </message>
  <message>
   <source>type it, then press Enter</source>
   <translation>输入后按 Enter</translation>
  </message>
  <message>
   <source>unit of a channel; may be repeated</source>
   <translation>通道的单位；可重复</translation>
  </message>
  <message>
   <source>unit of the time column</source>
   <translation>时间列的单位</translation>
  </message>
  <message>
   <source>unknown</source>
   <translation>未知</translation>
  </message>
  <message>
   <source>unnamed rater</source>
   <translation>未署名标注者</translation>
  </message>
  <message>
   <source>unsigned</source>
   <translation>无符号整数</translation>
  </message>
  <message>
   <source>unsure</source>
   <translation>不确定</translation>
  </message>
  <message>
   <source>until Next step is pressed</source>
   <translation>按“下一步”结束</translation>
  </message>
  <message>
   <source>unusable</source>
   <translation>不可用</translation>
  </message>
  <message>
   <source>usable</source>
   <translation>可用</translation>
  </message>
  <message>
   <source>use only this rater's labels</source>
   <translation>只使用该标注者的标注</translation>
  </message>
  <message>
   <source>use only this rater's labels and beat edits</source>
   <translation>只使用该标注者的标注和心搏修改</translation>
  </message>
  <message>
   <source>ventricular</source>
   <translation>室性</translation>
  </message>
  <message>
   <source>very bad</source>
   <translation>很差</translation>
  </message>
  <message>
   <source>wavelet</source>
   <translation>小波</translation>
  </message>
  <message>
   <source>what a .csv holds (default: signals)</source>
   <translation>.csv 的内容（默认：signals）</translation>
  </message>
  <message>
   <source>which to take where two readings fit</source>
   <translation>两种解读方式都符合时选用哪一种</translation>
  </message>
  <message>
   <source>whole session</source>
   <translation>整份记录</translation>
  </message>
  <message>
   <source>whose labels they are, where the table does not say</source>
   <translation>表中未注明时，这些标注所属的标注者</translation>
  </message>
  <message>
   <source>writing</source>
   <translation>正在写入</translation>
  </message>
  <message>
   <source>wrong checksum</source>
   <translation>校验错误</translation>
  </message>
  <message>
   <source>wrong end bytes</source>
   <translation>帧尾错误</translation>
  </message>
  <message>
   <source>wrong frame length</source>
   <translation>帧长错误</translation>
  </message>
  <message>
   <source>wrong number of columns</source>
   <translation>列数错误</translation>
  </message>
  <message>
   <source>yes</source>
   <translation>是</translation>
  </message>
  <message>
   <source>your labels</source>
   <translation>你的标注</translation>
  </message>
  <message>
   <source>{advice} (NI-DAQmx {code}: {said})</source>
   <translation>{advice}（NI-DAQmx {code}：{said}）</translation>
  </message>
  <message>
   <source>{bpm:.0f} bpm</source>
   <translation>{bpm:.0f} bpm</translation>
  </message>
  <message>
   <source>{count} samples at a time</source>
   <translation>每次 {count} 个样本</translation>
  </message>
  <message>
   <source>{count} × {bits}-bit {kind}</source>
   <translation>{count} × {bits} 位{kind}</translation>
  </message>
  <message>
   <source>{edits} is damaged, or holds edits of another session, and was not wholly used. Set it aside with: pulsebench recover "{path}"</source>
   <translation>{edits} 已损坏，或含有另一记录的修改，因此未被全部采用。请用此命令将其另存：pulsebench recover "{path}"</translation>
  </message>
  <message>
   <source>{edits} is damaged, or holds edits of another session. It is left as it was.</source>
   <translation>{edits} 已损坏，或含有另一记录的修改。该文件保持原样。</translation>
  </message>
  <message>
   <source>{fault} What could be read is shown below.</source>
   <translation>{fault} 下方显示的是能够读取的部分。</translation>
  </message>
  <message>
   <source>{figure} is outside the usual range, so it probably includes a monitor's or a link's delay.</source>
   <translation>{figure}超出通常范围，很可能包含监护仪或链路的延迟。</translation>
  </message>
  <message>
   <source>{input} is used twice. Give each channel its own input.</source>
   <translation>{input} 被重复使用。请为每个通道指定各自的输入端。</translation>
  </message>
  <message>
   <source>{method}: JJ against RR</source>
   <translation>{method}：JJ 与 RR 对比</translation>
  </message>
  <message>
   <source>{names} and {count} more</source>
   <translation>{names} 及另外 {count} 个</translation>
  </message>
  <message>
   <source>{names} judged only good or only bad time, which cannot score a method.</source>
   <translation>{names} 只标注了好段或只标注了差段，无法据此评价方法。</translation>
  </message>
  <message>
   <source>{name} (in {count} of {total})</source>
   <translation>{name}（{total} 个中的 {count} 个）</translation>
  </message>
  <message>
   <source>{name} (reference)</source>
   <translation>{name}（参考）</translation>
  </message>
  <message>
   <source>{name} against {reference}</source>
   <translation>{name} 对比 {reference}</translation>
  </message>
  <message>
   <source>{name} cannot be {value}. Give a value like {example}.</source>
   <translation>{name} 不能为 {value}。请填写类似 {example} 的值。</translation>
  </message>
  <message>
   <source>{name} claims {rate:g} Hz but holds events, which became markers.</source>
   <translation>{name} 标称 {rate:g} Hz，但其内容是事件，已转为标记。</translation>
  </message>
  <message>
   <source>{name} could not be analysed: {reason}.</source>
   <translation>{name} 无法分析：{reason}。</translation>
  </message>
  <message>
   <source>{name} gives a rate but no beats, so it has no intervals.</source>
   <translation>{name} 只给出心率而没有心搏，因此没有间期。</translation>
  </message>
  <message>
   <source>{name} has no beats, so it has no intervals or HRV.</source>
   <translation>{name} 没有心搏，因此没有间期和 HRV。</translation>
  </message>
  <message>
   <source>{name} has no intervals within the recording. Give its start (--intervals-start S).</source>
   <translation>{name} 没有落在记录范围内的间期。请给出其开始时间（--intervals-start S）。</translation>
  </message>
  <message>
   <source>{name} has no premature or ventricular beat.</source>
   <translation>{name} 没有早搏或室性心搏。</translation>
  </message>
  <message>
   <source>{name} has no sample rate. Give rate_hz, or each sample's time as time_s.</source>
   <translation>{name} 没有采样率。请指定 rate_hz，或用 time_s 给出各采样点的时间。</translation>
  </message>
  <message>
   <source>{name} has no samples and was left out.</source>
   <translation>{name} 没有数据，已略去。</translation>
  </message>
  <message>
   <source>{name} has no usable intervals. Choose another channel or range.</source>
   <translation>{name} 没有可用的间期。请另选通道或范围。</translation>
  </message>
  <message>
   <source>{name} has no valid scale, so its values are the converter's counts.</source>
   <translation>{name} 没有有效的比例系数，其数值为 ADC 原始计数。</translation>
  </message>
  <message>
   <source>{name} has the shape {shape}, and a signal is one row or column. Give each its own name, as in {example}.</source>
   <translation>{name} 的形状为 {shape}，而信号应为一行或一列。请为每个信号单独命名，如 {example}。</translation>
  </message>
  <message>
   <source>{name} has {count} samples for {times} times.</source>
   <translation>{name} 有 {count} 个采样点，但时间有 {times} 个。</translation>
  </message>
  <message>
   <source>{name} is a spectrum or another curve, not a signal in time.</source>
   <translation>{name} 是频谱或其他曲线，不是时域信号。</translation>
  </message>
  <message>
   <source>{name} is counted in samples. Save the intervals in ms or s.</source>
   <translation>{name} 以采样点计数。请以 ms 或 s 为单位保存间期。</translation>
  </message>
  <message>
   <source>{name} is damaged from {start} to {end}, which is a gap in the copy.</source>
   <translation>{name} 从 {start} 到 {end} 已损坏，在副本中记为缺失。</translation>
  </message>
  <message>
   <source>{name} is not a picture's name. End it in .png, .svg or .pdf.</source>
   <translation>{name} 不是图片文件名。请以 .png、.svg 或 .pdf 结尾。</translation>
  </message>
  <message>
   <source>{name} is not a text encoding. Try utf-8, utf-16, gbk or cp1252.</source>
   <translation>{name} 不是文本编码。请尝试 utf-8、utf-16、gbk 或 cp1252。</translation>
  </message>
  <message>
   <source>{name} is not attached. Plug it in, or choose from: {attached}.</source>
   <translation>{name} 未连接。请将其插好，或从以下选择：{attached}。</translation>
  </message>
  <message>
   <source>{name} is not made of real numbers. Leave it out, or convert it.</source>
   <translation>{name} 不是实数。请将其去除或转换。</translation>
  </message>
  <message>
   <source>{name} is not part of this installation.</source>
   <translation>此安装中不含 {name}。</translation>
  </message>
  <message>
   <source>{name} is over MATLAB's 2 GB. Export a shorter range, or HDF5.</source>
   <translation>{name} 超过了 MATLAB 的 2 GB 上限。请缩短导出范围，或导出为 HDF5。</translation>
  </message>
  <message>
   <source>{name} is used twice. Choose another name.</source>
   <translation>{name} 重复。请另取名称。</translation>
  </message>
  <message>
   <source>{name} must start at 0 s or later, and end after it starts.</source>
   <translation>{name} 的起点不得早于 0 s，且终点须晚于起点。</translation>
  </message>
  <message>
   <source>{name} sends columns that are not recorded: {columns}. Add a channel for each one that you need.</source>
   <translation>{name} 发送的这些列未被记录：{columns}。请为需要的每一列添加通道。</translation>
  </message>
  <message>
   <source>{name} shares its unedited beats with the reference, so check them all.</source>
   <translation>{name} 未经修改的心搏与参考相同，请逐一核对。</translation>
  </message>
  <message>
   <source>{name} states no unit, and was read as {unit}.</source>
   <translation>{name} 未注明单位，已按 {unit} 读取。</translation>
  </message>
  <message>
   <source>{name} states no unit. Name it time_s, time_ms or time_us.</source>
   <translation>{name} 未注明单位。请将其命名为 time_s、time_ms 或 time_us。</translation>
  </message>
  <message>
   <source>{name} was not found. Switch it on, bring it closer, and disconnect it from any phone or app.</source>
   <translation>未找到 {name}。请将其开机、移近，并断开它与手机或其他应用的连接。</translation>
  </message>
  <message>
   <source>{name} was placed at {start:.3f} s by the files' start times, or at 0 s if one has none. If that is wrong, give its start (--intervals-start S).</source>
   <translation>{name} 被放在 {start:.3f} s 处：依据两个文件的开始时间，若缺少其一则为 0 s。如有误，请给出其开始时间（--intervals-start S）。</translation>
  </message>
  <message>
   <source>{name} was read as samples. If each row is one beat's interval, give --values intervals.</source>
   <translation>{name} 已按采样值读取。若每行是一次心搏的间期，请指定 --values intervals。</translation>
  </message>
  <message>
   <source>{name} was taken to be {role}. Check that this is right.</source>
   <translation>{name} 被识别为 {role}。请确认是否正确。</translation>
  </message>
  <message>
   <source>{name} would have {count:,} samples</source>
   <translation>{name} 将有 {count:,} 个采样点</translation>
  </message>
  <message>
   <source>{name} would last {days:.4g} days</source>
   <translation>{name} 将长达 {days:.4g} 天</translation>
  </message>
  <message>
   <source>{name}, edited beats</source>
   <translation>{name}，修改后的心搏</translation>
  </message>
  <message>
   <source>{name}, filtered</source>
   <translation>{name}，滤波后</translation>
  </message>
  <message>
   <source>{name}, irregular rhythm</source>
   <translation>{name}，心律不规则</translation>
  </message>
  <message>
   <source>{name}, motion cancelled</source>
   <translation>{name}（已消除运动伪迹）</translation>
  </message>
  <message>
   <source>{name}, raw</source>
   <translation>{name}，原始</translation>
  </message>
  <message>
   <source>{name}, take {take}</source>
   <translation>{name}，第 {take} 次</translation>
  </message>
  <message>
   <source>{name}: give a number from {least:g} to {most:g}.</source>
   <translation>{name}：请填写 {least:g} 至 {most:g} 之间的数。</translation>
  </message>
  <message>
   <source>{name}: give a whole number from {least:g} to {most:g}.</source>
   <translation>{name}：请填写 {least:g} 至 {most:g} 之间的整数。</translation>
  </message>
  <message>
   <source>{name}: give the lower edge first.</source>
   <translation>{name}：请先填下限。</translation>
  </message>
  <message>
   <source>{name}: {count}</source>
   <translation>{name}：{count}</translation>
  </message>
  <message>
   <source>{number} of {count}</source>
   <translation>第 {number} 个，共 {count} 个</translation>
  </message>
  <message>
   <source>{path} already exists. Choose another name, or use --force.</source>
   <translation>{path} 已存在。请另取名称，或使用 --force。</translation>
  </message>
  <message>
   <source>{path} already exists. Replace it?</source>
   <translation>{path} 已存在。是否覆盖？</translation>
  </message>
  <message>
   <source>{path} cannot be read ({cause}).</source>
   <translation>无法读取 {path}（{cause}）。</translation>
  </message>
  <message>
   <source>{path} cannot be written ({cause}). Choose another name or folder.</source>
   <translation>无法写入 {path}（{cause}）。请另选名称或文件夹。</translation>
  </message>
  <message>
   <source>{path} cannot be written where it is. Save it on another disk: pulsebench recover "{path}" --out OTHER.h5</source>
   <translation>{path} 无法在原位置写入。请保存到另一磁盘：pulsebench recover "{path}" --out OTHER.h5</translation>
  </message>
  <message>
   <source>{path} did not read back whole. Finish it on another disk.</source>
   <translation>{path} 写入后未能完整读回。请在另一个磁盘上完成保存。</translation>
  </message>
  <message>
   <source>{path} does not exist. Check the name and the folder.</source>
   <translation>{path} 不存在。请检查名称和文件夹。</translation>
  </message>
  <message>
   <source>{path} does not exist. Check the name, and that its disk is connected.</source>
   <translation>{path} 不存在。请检查名称，并确认磁盘已连接。</translation>
  </message>
  <message>
   <source>{path} had been changed elsewhere meanwhile. The two versions were merged.</source>
   <translation>{path} 在此期间已在别处被更改。两个版本已合并。</translation>
  </message>
  <message>
   <source>{path} has been renamed or replaced. Open it again.</source>
   <translation>{path} 已被重命名或替换。请重新打开。</translation>
  </message>
  <message>
   <source>{path} has edits that are not yet saved. Save them with: pulsebench recover "{path}"</source>
   <translation>{path} 有尚未保存的修改。请用此命令保存：pulsebench recover "{path}"</translation>
  </message>
  <message>
   <source>{path} has no labelled window that is not there already.</source>
   <translation>{path} 没有尚未收录的已标注窗口。</translation>
  </message>
  <message>
   <source>{path} has no signal of {rate:g} Hz or more. Choose another.</source>
   <translation>{path} 没有采样率达到 {rate:g} Hz 的信号。请另选一个。</translation>
  </message>
  <message>
   <source>{path} has no steps. Begin each with a line [[step]].</source>
   <translation>{path} 中没有步骤。每个步骤请以一行 [[step]] 开头。</translation>
  </message>
  <message>
   <source>{path} holds no labels. Choose another file.</source>
   <translation>{path} 中没有标注。请另选文件。</translation>
  </message>
  <message>
   <source>{path} holds too many folders. Choose the study's own folder.</source>
   <translation>{path} 中的文件夹过多。请选择该研究自己的文件夹。</translation>
  </message>
  <message>
   <source>{path} is a file. Give a folder for the results.</source>
   <translation>{path} 是文件。请指定存放结果的文件夹。</translation>
  </message>
  <message>
   <source>{path} is a folder. Choose a file.</source>
   <translation>{path} 是文件夹。请选择文件。</translation>
  </message>
  <message>
   <source>{path} is a folder. Give a file name.</source>
   <translation>{path} 是文件夹。请指定文件名。</translation>
  </message>
  <message>
   <source>{path} is an unfinished recording. Finish it with: pulsebench recover "{path}"</source>
   <translation>{path} 是未完成的记录。请用此命令恢复：pulsebench recover "{path}"</translation>
  </message>
  <message>
   <source>{path} is another recording. Choose a copy of this session.</source>
   <translation>{path} 是另一份记录。请选择本记录的副本。</translation>
  </message>
  <message>
   <source>{path} is closed. Open it again to edit it.</source>
   <translation>{path} 已关闭。请重新打开后再修改。</translation>
  </message>
  <message>
   <source>{path} is closed. Read its samples before closing it.</source>
   <translation>{path} 已关闭。请在关闭前读取其采样点。</translation>
  </message>
  <message>
   <source>{path} is damaged ({cause}). Check the rates, times and labels of the copy, where some may be missing.</source>
   <translation>{path} 已损坏（{cause}）。请检查副本的采样率、时间和标注，其中可能有缺失。</translation>
  </message>
  <message>
   <source>{path} is damaged ({cause}). Copy it again from where it came from, or use a backup. If there is none, save what can be read with: pulsebench recover "{path}" --out OTHER.h5</source>
   <translation>{path} 已损坏（{cause}）。请从原处重新复制，或使用备份。若没有备份，可用此命令保存尚可读取的内容：pulsebench recover "{path}" --out OTHER.h5</translation>
  </message>
  <message>
   <source>{path} is damaged or incomplete ({cause}). Copy it again from where it came from, or use a backup.</source>
   <translation>{path} 已损坏或不完整（{cause}）。请从原处重新复制，或使用备份。</translation>
  </message>
  <message>
   <source>{path} is from a newer PulseBench. Update this one to use it.</source>
   <translation>{path} 来自更新版本的 PulseBench。请升级后再使用。</translation>
  </message>
  <message>
   <source>{path} is in use by another PulseBench. Close it there first.</source>
   <translation>{path} 正被另一个 PulseBench 使用。请先在那里关闭。</translation>
  </message>
  <message>
   <source>{path} is locked by another program. Close it there and try again.</source>
   <translation>{path} 被其他程序锁定。请在该程序中关闭后重试。</translation>
  </message>
  <message>
   <source>{path} is not a PulseBench session. Use import for other programs' files.</source>
   <translation>{path} 不是 PulseBench 记录。其他软件的文件请使用导入（import）。</translation>
  </message>
  <message>
   <source>{path} is not a folder, or is not there. Choose another.</source>
   <translation>{path} 不是文件夹，或不存在。请另选一个。</translation>
  </message>
  <message>
   <source>{path} is not a profile: its first line should be format_version = 1.</source>
   <translation>{path} 不是参数文件：其首行应为 format_version = 1。</translation>
  </message>
  <message>
   <source>{path} is not a study's plan ({cause}). Correct or remove it.</source>
   <translation>{path} 不是有效的研究设置（{cause}）。请更正或删除。</translation>
  </message>
  <message>
   <source>{path} is not a text file. Check that you chose the right one.</source>
   <translation>{path} 不是文本文件。请确认是否选对了文件。</translation>
  </message>
  <message>
   <source>{path} is not valid TOML: {cause}. {advice}</source>
   <translation>{path} 不是有效的 TOML：{cause}。{advice}</translation>
  </message>
  <message>
   <source>{path} is one of the inputs. Give another folder for the results.</source>
   <translation>{path} 是输入之一。请另选存放结果的文件夹。</translation>
  </message>
  <message>
   <source>{path} is over {limit:g} MB, too large for this kind of file.</source>
   <translation>{path} 超过 {limit:g} MB，对此类文件而言过大。</translation>
  </message>
  <message>
   <source>{path} is read-only, or open in another program. Close it there or choose another folder.</source>
   <translation>{path} 为只读，或已被其他程序打开。请在该程序中关闭，或另选文件夹。</translation>
  </message>
  <message>
   <source>{path} is read-only. Export a copy to label it.</source>
   <translation>{path} 为只读。请导出副本后再标注。</translation>
  </message>
  <message>
   <source>{path} is the file being read. Choose another name.</source>
   <translation>{path} 是正在读取的文件。请另取名称。</translation>
  </message>
  <message>
   <source>{path} keeps being changed by another program. Try again later.</source>
   <translation>另一程序在不断更改 {path}。请稍后重试。</translation>
  </message>
  <message>
   <source>{path} may not be read, or is open in another program.</source>
   <translation>无权读取 {path}，或它已被其他程序打开。</translation>
  </message>
  <message>
   <source>{path} may not be read. Close it in other programs, or ask its owner for access.</source>
   <translation>无权读取 {path}。请在其他程序中关闭它，或向其所有者申请权限。</translation>
  </message>
  <message>
   <source>{path} was changed outside PulseBench, and is now read with {changes}. If nobody changed it, it is damaged: use a backup.</source>
   <translation>{path} 在 PulseBench 之外被修改过，现按 {changes} 读取。若无人修改过，则文件已损坏，请使用备份。</translation>
  </message>
  <message>
   <source>{path} was read as {encoding}. If its names look wrong, save it as UTF-8.</source>
   <translation>{path} 已按 {encoding} 编码读取。若其中的名称显示有误，请另存为 UTF-8。</translation>
  </message>
  <message>
   <source>{path} was saved by a newer PulseBench (format {version}; this one reads {known}). Update PulseBench.</source>
   <translation>{path} 由更新版本的 PulseBench 保存（格式 {version}；本版本可读取 {known}）。请升级 PulseBench。</translation>
  </message>
  <message>
   <source>{path} was written by a newer PulseBench. Update PulseBench.</source>
   <translation>{path} 由更新版本的 PulseBench 写入。请升级 PulseBench。</translation>
  </message>
  <message>
   <source>{percent:.1f} % bad, counted in the amplitudes</source>
   <translation>{percent:.1f} % 为差，已计入幅值</translation>
  </message>
  <message>
   <source>{percent:.1f} % bad, left out</source>
   <translation>{percent:.1f} % 为差，已排除</translation>
  </message>
  <message>
   <source>{percent:.1f} % lost</source>
   <translation>丢包 {percent:.1f} %</translation>
  </message>
  <message>
   <source>{percent:.1f} % of the data did not fit, and would be recorded as gaps.</source>
   <translation>有 {percent:.1f} % 的数据不符合格式，将记录为缺失段。</translation>
  </message>
  <message>
   <source>{place}: seconds must be a number above 0, or left out for a step that a key ends.</source>
   <translation>{place}：seconds 须为大于 0 的数；按键结束的步骤则省略此项。</translation>
  </message>
  <message>
   <source>{place}: {key} is not a field. Use: {known}.</source>
   <translation>{place}：{key} 不是有效字段。可用：{known}。</translation>
  </message>
  <message>
   <source>{place}: {key} must be text in quotes.</source>
   <translation>{place}：{key} 须为带英文引号的文本。</translation>
  </message>
  <message>
   <source>{port} cannot be opened ({cause}). Check the port in the rig.</source>
   <translation>无法打开 {port}（{cause}）。请在设备配置中检查端口。</translation>
  </message>
  <message>
   <source>{port} does not accept {baud} baud. Choose another rate.</source>
   <translation>{port} 不支持波特率 {baud}。请另选一个。</translation>
  </message>
  <message>
   <source>{port} does not respond. Unplug the device and plug it in again, or update its driver.</source>
   <translation>{port} 无响应。请重新插拔设备，或更新其驱动程序。</translation>
  </message>
  <message>
   <source>{port} is not there. Plug the device in, or choose another port in the rig.</source>
   <translation>{port} 不存在。请插入设备，或在设备配置中另选端口。</translation>
  </message>
  <message>
   <source>{port} is open in another program. Close the serial monitor or terminal.</source>
   <translation>{port} 已被其他程序打开。请关闭串口助手或终端。</translation>
  </message>
  <message>
   <source>{port} was unplugged. Plug it in again.</source>
   <translation>{port} 已被拔出。请重新插入。</translation>
  </message>
  <message>
   <source>{product}, simulated</source>
   <translation>{product}，模拟</translation>
  </message>
  <message>
   <source>{rate:g} samples a second{link}.</source>
   <translation>每秒 {rate:g} 个样本{link}。</translation>
  </message>
  <message>
   <source>{role} is not a role. Choose from: {known}.</source>
   <translation>{role} 不是有效的信号类型。可选：{known}。</translation>
  </message>
  <message>
   <source>{seconds:.0f} s are suggestions that the rater confirmed, which favour the method that made them.</source>
   <translation>其中 {seconds:.0f} s 是标注者确认过的建议，会使给出建议的方法得分偏高。</translation>
  </message>
  <message>
   <source>{seconds:.0f} s of suggestions accepted in bulk are left out: nobody judged them.</source>
   <translation>{seconds:.0f} s 批量采纳的建议未计入：没有人判读过它们。</translation>
  </message>
  <message>
   <source>{seconds:.3g} s windows; yellow is the strongest in view, and violet {db:.0f} dB less</source>
   <translation>窗长 {seconds:.3g} 秒；黄色为视野内最强，紫色低 {db:.0f} dB</translation>
  </message>
  <message>
   <source>{seconds:g} s</source>
   <translation>{seconds:g} s</translation>
  </message>
  <message>
   <source>{seconds} s</source>
   <translation>{seconds} 秒</translation>
  </message>
  <message>
   <source>{shown} of {count} labels, {time} in all</source>
   <translation>显示 {shown} 条，共 {count} 条标注，合计 {time}</translation>
  </message>
  <message>
   <source>{size} free</source>
   <translation>剩余 {size}</translation>
  </message>
  <message>
   <source>{start} to {end}, {seconds:.2f} s. G, B or U labels it, K keeps its measurements, C names a condition.</source>
   <translation>{start} 至 {end}，{seconds:.2f} 秒。G、B 或 U 标注，K 保留测量值，C 命名为条件。</translation>
  </message>
  <message>
   <source>{start} to {end}: {seconds:.3f} s</source>
   <translation>{start} 至 {end}：{seconds:.3f} 秒</translation>
  </message>
  <message>
   <source>{text} is not a whole number above 0</source>
   <translation>{text} 不是大于 0 的整数</translation>
  </message>
  <message>
   <source>{text} is not of the form NAME=VALUE</source>
   <translation>{text} 不符合 NAME=VALUE 的形式</translation>
  </message>
  <message>
   <source>{title}: the first {shown} of {count}</source>
   <translation>{title}：共 {count} 项，列出前 {shown} 项</translation>
  </message>
  <message>
   <source>{value!r} is not allowed.</source>
   <translation>不允许使用 {value!r}。</translation>
  </message>
  <message>
   <source>{variant}: result</source>
   <translation>{variant}：结果</translation>
  </message>
  <message>
   <source>{waiting} ({seconds:.0f} s)</source>
   <translation>{waiting}（{seconds:.0f} 秒）</translation>
  </message>
  <message>
   <source>{what} does not agree with the rest of the file</source>
   <translation>{what} 与文件其余部分不一致</translation>
  </message>
  <message>
   <source>{word} is not a field. Write type, bits and byte, such as u16@2 or s12be@5.4.</source>
   <translation>{word} 不是字段。请写出类型、位数和字节位置，例如 u16@2 或 s12be@5.4。</translation>
  </message>
  <message>
   <source>{word}: give a whole number 1 to 32 bits, and a float 32.</source>
   <translation>{word}：整数应为 1 到 32 位，浮点数应为 32 位。</translation>
  </message>
  <message>
   <source>|JJ − RR| (ms)</source>
   <translation>|JJ − RR| (ms)</translation>
  </message>
  <message>
   <source>±{ms} ms</source>
   <translation>±{ms} ms</translation>
  </message>
  <message>
   <source>κ is undefined, since all of that time has one value.</source>
   <translation>这些时间只有一种取值，因此 κ 无定义。</translation>
  </message>
  <message>
   <source>– bpm</source>
   <translation>– bpm</translation>
  </message>
  <message>
   <source>“{lower}” must be less than “{upper}”.</source>
   <translation>“{lower}”须小于“{upper}”。</translation>
  </message>
 </context>
</TS>
